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
  type Tokens,
} from '@tybatis/mapper/cache-stores';
import { Breaker } from './breaker.js';
import type { OpenClient } from './open-client.js';
import { ScriptRunner, type ScriptCall } from './script-runner.js';
import { lookupScript, markScript, releaseScript, shareScript, tokensScript, type Script } from './scripts.js';

export interface StoreSettings {
  readonly keyPrefix: string;
  readonly readTimeoutMs: number;
  readonly writeTimeoutMs: number;
  readonly markerMs: number;
  readonly refusesWrites: boolean;
}

/** Changes whenever the layout of keys or payloads does. */
const format = 'v1';

function digest(text: string): string {
  return hash('sha256', text, 'base64url');
}

function parsed(reply: unknown): unknown {
  return reply === undefined ? undefined : JSON.parse((reply as Buffer).toString());
}

export class RedisStore implements CacheStore {
  /** There is no telling what other processes cache. */
  readonly hasReaders = true;
  readonly markerMs: number;
  readonly #settings: StoreSettings;
  readonly #prefix: string;
  readonly #runner: ScriptRunner;
  readonly #breaker: Breaker;

  constructor(client: OpenClient, identity: string, settings: StoreSettings, logger: Logger) {
    this.markerMs = settings.markerMs;
    this.#settings = settings;
    // The braces put all keys of a datasource in one Cluster slot.
    this.#prefix = `${settings.keyPrefix}{${digest(identity).slice(0, 22)}}:`;
    this.#runner = new ScriptRunner(client, () => this.#breaker.connectionLost());
    const release = (subjects: string[], writers: readonly string[]): Promise<unknown> =>
      this.#runner.run(this.#call(releaseScript, [], [JSON.stringify(subjects), ...writers]), settings.writeTimeoutMs);
    this.#breaker = new Breaker(
      { probe: () => release([], []), makeUp: (writers) => release([everything, schemaSubject], writers) },
      logger,
    );
  }

  addReader(): void {
    // Readers are taken for granted.
  }

  async lookup(address: EntryAddress, held: Stamp | undefined): Promise<Lookup> {
    const keys = this.#keysOf(address, address.cache.eviction !== 'FIFO');
    const reply = await this.#read(lookupScript, keys, [held ? JSON.stringify(held) : '']);
    if (Buffer.isBuffer(reply) || reply === undefined) {
      return { found: 'nothing', tokens: parsed(reply) as Tokens | undefined };
    }
    if (!Array.isArray(reply)) return { found: 'held' };
    const [stamp, payload, ttlMs] = reply as [Buffer, Buffer, number | string];
    return { found: 'shared', entry: { stamp: parsed(stamp) as Stamp, payload, ttlMs: Number(ttlMs) } };
  }

  async tokens(): Promise<Tokens | undefined> {
    return parsed(await this.#read(tokensScript, [], [])) as Tokens | undefined;
  }

  readonly share = async (address: EntryAddress, { stamp, payload, ttlMs }: SharedEntry): Promise<void> => {
    const args = [JSON.stringify(stamp), payload, ttlMs, address.cache.size ?? 0];
    await this.#read(shareScript, this.#keysOf(address, true), args);
  };

  async mark(writer: string, subjects: readonly string[]): Promise<string | undefined> {
    const reply = await this.#write(markScript, [JSON.stringify(subjects), writer, this.markerMs], writer);
    if (reply === undefined) this.#refuseIfStrict('the write was not committed');
    return (reply as Buffer | undefined)?.toString();
  }

  async release(writer: string, subjects: readonly string[]): Promise<void> {
    await this.#write(releaseScript, [JSON.stringify(subjects), writer], writer);
  }

  async invalidate(subjects: readonly string[]): Promise<void> {
    const reply = await this.#write(releaseScript, [JSON.stringify(subjects)]);
    if (reply === undefined) this.#refuseIfStrict('nothing is invalidated until it is back');
  }

  async isAvailable(): Promise<boolean> {
    return (await this.tokens()) !== undefined;
  }

  async close(): Promise<void> {
    await this.#breaker.close();
    this.#runner.close();
  }

  #keysOf({ cache, key }: EntryAddress, needsOrder: boolean): string[] {
    const entry = `${this.#prefix}${format}:${digest(key)}`;
    return needsOrder && cache.size !== undefined ? [entry, `${this.#prefix}order:${cache.namespace}`] : [entry];
  }

  #call(script: Script, keys: readonly string[], args: ScriptCall['args']): ScriptCall {
    return { script, keys: [`${this.#prefix}ledger`, ...keys], args: [randomUUID(), ...args] };
  }

  async #read(script: Script, keys: readonly string[], args: ScriptCall['args']): Promise<unknown> {
    if (!this.#breaker.allowsReads) return undefined;
    try {
      return await this.#runner.run(this.#call(script, keys, args), this.#settings.readTimeoutMs);
    } catch {
      this.#breaker.readFailed();
      return undefined;
    }
  }

  async #write(script: Script, args: ScriptCall['args'], writer?: string): Promise<unknown> {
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
