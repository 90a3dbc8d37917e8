import { LRUCache } from 'lru-cache';
import { messageOf } from '../base/tybatis-error.js';
import type { NamespaceCache, Statement } from '../model/statement.js';
import { boundKey } from '../model/bound-key.js';
import type { Environment } from '../model/environment.js';
import type { CacheStore, EntryAddress, SharedEntry } from './cache-store.js';
import { Copier } from './copy/copier.js';
import type { Flattened } from './copy/flat-graph.js';
import { flatten } from './copy/flatten.js';
import { firstDifference, type Bind, type NestedBinding } from './nested-bindings.js';
import type { CachedRead } from './second-level-cache.js';
import { profileOf, type StatementProfile } from './statement-profile.js';
import type { Stamp, Versions } from './versions.js';

export interface Address extends EntryAddress {
  readonly statement: Statement;
  readonly profile: StatementProfile;
}

/** A result that is out of its caller's reach. */
export interface Capture {
  readonly flattened: Flattened;
  readonly bindings: readonly NestedBinding[];
  readonly expiresAt: number;
  /** Gives the result for one caller. */
  readonly take: () => unknown;
}

interface Entry extends Capture {
  readonly stamp: Stamp;
}

export interface Found {
  /** Where this caller's entry is, or belongs. */
  readonly address: Address;
  readonly entry?: Entry;
  /** After a miss, if the store answered. */
  readonly versions?: Versions | undefined;
}

type SharedBinding = readonly [statementId: string, params: unknown, digest: string];

const defaultSize = 1024;
/** How many entries of other callers a read looks past before it goes to the database. */
const mostDetours = 8;
/** Redis serves nobody else while it moves a value. */
const largestSharedBytes = 8 * 1024 * 1024;

function taker(flattened: Flattened, { readOnly }: NamespaceCache): Capture['take'] {
  const copier = new Copier(flattened);
  if (!readOnly) return () => copier.copy();
  const shared = copier.frozenCopy();
  return () => (Array.isArray(shared) ? [...(shared as unknown[])] : shared);
}

/**
 * Where to look next when the entry at `address` is another caller's, and else undefined. The first tenant to read a list
 * has its plain key. Each other tenant has that key and the way in which its own nested select differs.
 */
export function detourFrom(address: Address, { bindings }: Capture, bind: Bind): Address | undefined {
  const difference = firstDifference(bindings, bind);
  return difference === undefined ? undefined : { ...address, key: `${difference}>${address.key}` };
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

  addressOf({ statement, bound, variant }: CachedRead<unknown>, sessionDigest: string): Address {
    let profile = this.#profiles.get(statement);
    if (profile === undefined)
      this.#profiles.set(statement, (profile = profileOf(statement, this.#env, this.#entryScope)));
    const key = boundKey(profile.fingerprint + sessionDigest + variant, bound);
    return { statement, cache: statement.cache ?? { namespace: statement.namespace }, key, profile };
  }

  async find(first: Address, bind: Bind): Promise<Found> {
    let address = first;
    for (let detours = 0; detours <= mostDetours; detours += 1) {
      const { cache, key } = address;
      const local = this.#local(cache);
      let entry = cache.eviction === 'FIFO' ? local.peek(key) : local.get(key);
      if (entry && entry.expiresAt <= performance.now()) entry = undefined;
      const lookup = await this.#store.lookup(address, entry?.stamp);
      if (lookup.found === 'nothing') return { address, versions: lookup.versions };
      if (lookup.found === 'shared' && (entry = this.#decode(address, lookup.entry))) local.set(key, entry);
      if (entry === undefined) return { address, versions: await this.#store.versions() };
      const detour = detourFrom(address, entry, bind);
      if (detour === undefined) return { address, entry };
      address = detour;
    }
    return { address };
  }

  /** Undefined for a result that cannot be copied. */
  capture({ statement, cache }: Address, result: unknown, bindings: Capture['bindings']): Capture | undefined {
    try {
      const flattened = flatten(result);
      const expiresAt = performance.now() + (cache.flushInterval ?? this.#ttlMs);
      return { flattened, bindings, expiresAt, take: taker(flattened, cache) };
    } catch (error) {
      this.warnOnce(statement, messageOf(error));
      return undefined;
    }
  }

  warnOnce(statement: Statement, reason: string): void {
    if (this.#warned.has(statement)) return;
    this.#warned.add(statement);
    this.#env.logger.warn({ statement: statement.id }, `${statement.id}: the result is not cached, because ${reason}`);
  }

  async keep(address: Address, capture: Capture, stamp: Stamp): Promise<void> {
    this.#local(address.cache).set(address.key, { ...capture, stamp });
    const ttlMs = Math.floor(capture.expiresAt - performance.now());
    if (!this.#store.share || ttlMs <= 0) return;
    const bindings = capture.bindings.map(({ statement, params, digest }): SharedBinding => [
      statement.id,
      params,
      digest,
    ]);
    const payload = address.profile.codec.encode(capture.flattened, bindings);
    if (payload && payload.length <= largestSharedBytes) await this.#store.share(address, { stamp, payload, ttlMs });
  }

  clear(): void {
    this.#namespaces.clear();
  }

  #decode({ profile, cache }: Address, { stamp, payload, ttlMs }: SharedEntry): Entry | undefined {
    try {
      const { attachment, ...flattened } = profile.codec.decode(payload);
      const bindings = (attachment as SharedBinding[]).map(([id, params, digest]): NestedBinding => {
        const statement = profile.statements.get(id);
        if (statement === undefined) throw new Error(`${id} is not known`);
        return { statement, params, digest };
      });
      return { flattened, bindings, stamp, expiresAt: performance.now() + ttlMs, take: taker(flattened, cache) };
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
