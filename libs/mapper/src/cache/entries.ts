import { LRUCache } from 'lru-cache';
import { messageOf } from '../base/tybatis-error.js';
import type { NamespaceCache, Statement } from '../model/statement.js';
import { boundKey } from '../model/bound-key.js';
import type { Environment } from '../model/environment.js';
import type { CacheStore, EntryAddress, SharedEntry } from './cache-store.js';
import { Copier } from './copy/copier.js';
import type { Flattened } from './copy/flat-graph.js';
import { flatten } from './copy/flatten.js';
import type { ResultCodec } from './copy/result-codec.js';
import type { CachedRead } from './second-level-cache.js';
import { profileOf, type StatementProfile } from './statement-profile.js';
import type { Stamp, Versions } from './versions.js';

export interface Address extends EntryAddress {
  readonly statement: Statement;
  readonly codec: ResultCodec;
}

/** A result that is out of its caller's reach. */
export interface Capture {
  readonly flattened: Flattened;
  readonly expiresAt: number;
  /** Gives the result for one caller. */
  readonly take: () => unknown;
}

interface Entry extends Capture {
  readonly stamp: Stamp;
}

export interface Found {
  readonly entry?: Entry;
  /** After a miss, if the store answered. */
  readonly versions?: Versions | undefined;
}

const defaultSize = 1024;
/** Redis serves nobody else while it moves a value. */
const largestSharedBytes = 8 * 1024 * 1024;

function taker(flattened: Flattened, { readOnly }: NamespaceCache): Capture['take'] {
  const copier = new Copier(flattened);
  if (!readOnly) return () => copier.copy();
  const shared = copier.frozenCopy();
  return () => (Array.isArray(shared) ? [...(shared as unknown[])] : shared);
}

/** The results that this process holds. Each is served only after the store has said that its stamp is current. */
export class Entries {
  readonly #store: CacheStore;
  readonly #env: Environment;
  readonly #entryScope: string;
  readonly #ttlMs: number;
  readonly #profiles = new WeakMap<Statement, StatementProfile>();
  readonly #warned = new WeakSet<Statement>();
  readonly #namespaces = new Map<string, LRUCache<string, Entry>>();

  constructor(store: CacheStore, env: Environment, entryScope: string, ttlMs: number) {
    this.#entryScope = entryScope;
    this.#store = store;
    this.#env = env;
    this.#ttlMs = ttlMs;
  }

  addressOf({ statement, bound, variant }: CachedRead<unknown>): Address {
    let profile = this.#profiles.get(statement);
    if (profile === undefined)
      this.#profiles.set(statement, (profile = profileOf(statement, this.#env, this.#entryScope)));
    const key = boundKey(profile.fingerprint + variant, bound);
    return { statement, cache: statement.cache ?? { namespace: statement.namespace }, key, codec: profile.codec };
  }

  async find(address: Address): Promise<Found> {
    const { cache, key } = address;
    const local = this.#local(cache);
    let held = cache.eviction === 'FIFO' ? local.peek(key) : local.get(key);
    if (held && held.expiresAt <= performance.now()) held = undefined;
    const lookup = await this.#store.lookup(address, held?.stamp);
    if (lookup.found === 'held') return { entry: held };
    if (lookup.found === 'nothing') return lookup;
    const entry = this.#decode(address, lookup.entry);
    if (entry === undefined) return { versions: await this.#store.versions() };
    local.set(key, entry);
    return { entry };
  }

  /** Undefined for a result that cannot be copied. */
  capture({ statement, cache }: Address, result: unknown): Capture | undefined {
    try {
      const flattened = flatten(result);
      const expiresAt = performance.now() + (cache.flushInterval ?? this.#ttlMs);
      return { flattened, expiresAt, take: taker(flattened, cache) };
    } catch (error) {
      if (!this.#warned.has(statement)) {
        const message = `${statement.id}: the result is not cached, because ${messageOf(error)}`;
        this.#env.logger.warn({ statement: statement.id }, message);
      }
      this.#warned.add(statement);
      return undefined;
    }
  }

  async keep(address: Address, capture: Capture, stamp: Stamp): Promise<void> {
    this.#local(address.cache).set(address.key, { ...capture, stamp });
    const ttlMs = Math.floor(capture.expiresAt - performance.now());
    if (!this.#store.share || ttlMs <= 0) return;
    const payload = address.codec.encode(capture.flattened);
    if (payload && payload.length <= largestSharedBytes) await this.#store.share(address, { stamp, payload, ttlMs });
  }

  clear(): void {
    this.#namespaces.clear();
  }

  #decode({ codec, cache }: Address, { stamp, payload, ttlMs }: SharedEntry): Entry | undefined {
    try {
      const flattened = codec.decode(payload);
      return { flattened, stamp, expiresAt: performance.now() + ttlMs, take: taker(flattened, cache) };
    } catch {
      return undefined;
    }
  }

  #local({ namespace, size = defaultSize }: NamespaceCache): LRUCache<string, Entry> {
    let local = this.#namespaces.get(namespace);
    if (local === undefined) {
      // Unlike `max`, `maxSize` allocates nothing in advance.
      local = new LRUCache({ maxSize: Math.max(size, 1), sizeCalculation: () => 1 });
      this.#namespaces.set(namespace, local);
    }
    return local;
  }
}
