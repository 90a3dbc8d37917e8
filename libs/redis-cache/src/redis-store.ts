import { hash, randomUUID } from 'node:crypto';
import {
  everything,
  schemaSubject,
  TybatisError,
  type CacheStore,
  type EntryAddress,
  type Logger,
  type Lookup,
  type SharedEntry,
  type Stamp,
  type Versions,
} from 'tybatis/extend';
import type { RedisOptions } from 'ioredis';
import { batched } from './batched.js';
import { Breaker } from './breaker.js';
import type { OpenClient } from './open-client.js';
import { ScriptRunner, type ScriptCall } from './script-runner.js';
import {
  dropScript,
  ledgerLifeMs,
  lookupScript,
  markScript,
  releaseScript,
  shareScript,
  versionsScript,
  type Scripts,
} from './scripts.js';

export interface StoreSettings {
  readonly keyPrefix: string;
  readonly readTimeoutMs: number;
  readonly writeTimeoutMs: number;
  readonly markerMs: number;
  readonly refusesWrites: boolean;
}

type CallPart = Omit<ScriptCall, 'script'>;

/** Changes when one key could hold another layout. The ledger's key has none, so releases invalidate each other. */
const format = 'v1';

function digest(text: string): string {
  return hash('sha256', text, 'base64url');
}

function parsed(reply: unknown): unknown {
  return reply === undefined ? undefined : JSON.parse((reply as Buffer).toString());
}

function lookupOf(reply: unknown, versions: Versions | undefined): Lookup {
  if (!Array.isArray(reply)) return Number(reply) === 1 ? { found: 'held' } : { found: 'nothing', versions };
  const [stamp, payload, ttlMs] = reply as [Buffer, Buffer, number | string];
  return { found: 'shared', entry: { stamp: parsed(stamp) as Stamp, payload, ttlMs: Number(ttlMs) } };
}

export class RedisStore implements CacheStore {
  /** There is no telling what other processes cache. */
  readonly hasReaders = true;
  readonly markerMs: number;
  readonly #settings: StoreSettings;
  readonly #prefix: string;
  readonly #ledger: string;
  readonly #form: keyof Scripts;
  /** What ioredis itself puts before each key that it is given. */
  readonly #clientPrefix: string;
  readonly #runner: ScriptRunner;
  readonly #breaker: Breaker;
  /** Spares a hit the hashing and encoding. */
  readonly #checks = new WeakMap<Stamp, CallPart>();

  constructor(client: OpenClient, invalidationScope: string, settings: StoreSettings, logger: Logger) {
    this.markerMs = settings.markerMs;
    this.#settings = settings;
    // The braces put all keys of a datasource in one Cluster slot.
    this.#prefix = `${settings.keyPrefix}{${digest(invalidationScope).slice(0, 22)}}:`;
    this.#ledger = `${this.#prefix}ledger`;
    const { sentinels, keyPrefix = '' } = client.client.options as RedisOptions;
    this.#clientPrefix = keyPrefix;
    this.#form = sentinels ? 'behindSentinels' : 'plain';
    this.#runner = new ScriptRunner(client, () => this.#breaker.connectionLost());
    const release = (subjects: string[], writers: readonly string[]): Promise<unknown> =>
      this.#runner.run(this.#call(releaseScript, [], [JSON.stringify(subjects), ...writers]), settings.writeTimeoutMs);
    this.#breaker = new Breaker(
      { probe: () => release([], []), makeUp: (writers) => release([everything, schemaSubject], writers) },
      logger,
    );
  }

  lookup(address: EntryAddress, held: Stamp | undefined): Promise<Lookup> {
    let part = held && this.#checks.get(held);
    if (part === undefined) {
      const keys = this.#keysOf(address, address.cache.eviction !== 'FIFO');
      part = { keys, args: [held ? JSON.stringify(held) : ''] };
      if (held) this.#checks.set(held, part);
    }
    return this.#lookUp(part);
  }

  async versions(): Promise<Versions | undefined> {
    return parsed(await this.#read(versionsScript, [], [])) as Versions | undefined;
  }

  readonly share = async (address: EntryAddress, { stamp, payload, ttlMs }: SharedEntry): Promise<void> => {
    const args = [JSON.stringify(stamp), payload, Math.min(ttlMs, ledgerLifeMs), address.cache.size ?? 0];
    await this.#share({ keys: this.#keysOf(address, true), args });
  };

  async mark(writer: string, subjects: readonly string[]): Promise<string | undefined> {
    const reply = await this.#write(markScript, [JSON.stringify(subjects), writer, this.markerMs], writer);
    if (reply === undefined) this.#refuseIfStrict('the write was not committed');
    return (reply as Buffer | undefined)?.toString();
  }

  async release(writer: string | undefined, subjects: readonly string[]): Promise<void> {
    await this.#write(releaseScript, [JSON.stringify(subjects), writer ?? ''], writer);
  }

  async invalidate(subjects: readonly string[]): Promise<void> {
    const reply = await this.#write(releaseScript, [JSON.stringify(subjects)]);
    if (reply === undefined) this.#refuseIfStrict('nothing is invalidated until it is back');
  }

  async isAvailable(): Promise<boolean> {
    // The longer deadline leaves time for the first connection.
    return (await this.#read(versionsScript, [], [], this.#settings.writeTimeoutMs)) !== undefined;
  }

  async close(): Promise<void> {
    await this.#breaker.close();
    this.#runner.close();
  }

  readonly #lookUp = batched(async (parts: CallPart[]): Promise<Lookup[]> => {
    const replies = await this.#readAll(lookupScript, parts);
    const versions = parsed(replies[parts.length]) as Versions | undefined;
    return parts.map((_, at) => lookupOf(replies[at], versions));
  });

  readonly #share = batched(async (parts: CallPart[]): Promise<undefined[]> => {
    const unwanted = (await this.#readAll(shareScript, parts)).map((key) =>
      (key as Buffer).toString().slice(this.#clientPrefix.length),
    );
    if (unwanted.length > 0) await this.#read(dropScript, unwanted, []);
    return [];
  });

  async #readAll(script: Scripts, parts: readonly CallPart[]): Promise<unknown[]> {
    const keys: string[] = [];
    const args: CallPart['args'][number][] = [];
    for (const part of parts) {
      keys.push(...part.keys);
      args.push(...part.args);
    }
    const reply = await this.#read(script, keys, args);
    return Array.isArray(reply) ? (reply as unknown[]) : [];
  }

  #keysOf({ cache, key }: EntryAddress, needsOrder: boolean): string[] {
    const entry = `${this.#prefix}${format}:${digest(key)}`;
    return [entry, needsOrder && cache.size !== undefined ? `${this.#prefix}order:${cache.namespace}` : this.#ledger];
  }

  #call(script: Scripts, keys: readonly string[], args: ScriptCall['args']): ScriptCall {
    return { script: script[this.#form], keys: [this.#ledger, ...keys], args: [randomUUID(), ...args] };
  }

  async #read(
    script: Scripts,
    keys: readonly string[],
    args: ScriptCall['args'],
    deadlineMs = this.#settings.readTimeoutMs,
  ): Promise<unknown> {
    if (!this.#breaker.allowsReads) return undefined;
    try {
      const reply = await this.#runner.run(this.#call(script, keys, args), deadlineMs);
      this.#breaker.readSucceeded();
      return reply;
    } catch (error) {
      this.#breaker.readFailed(error);
      return undefined;
    }
  }

  async #write(script: Scripts, args: ScriptCall['args'], writer?: string): Promise<unknown> {
    if (!this.#breaker.allowsWrites) {
      this.#breaker.writeSkipped();
      return undefined;
    }
    try {
      return await this.#runner.run(this.#call(script, [], args), this.#settings.writeTimeoutMs);
    } catch (error) {
      this.#breaker.writeFailed(error, writer);
      return undefined;
    }
  }

  #refuseIfStrict(consequence: string): void {
    if (this.#settings.refusesWrites) throw new TybatisError('CACHE_UNAVAILABLE', `Redis is away, so ${consequence}`);
  }
}
