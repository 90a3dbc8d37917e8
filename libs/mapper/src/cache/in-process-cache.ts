import { randomUUID } from 'node:crypto';
import { createCacheProvider, type CacheOptions, type CacheProvider } from './cache-provider.js';
import type { CacheStore, EntryAddress, Lookup } from './cache-store.js';
import { everything, isCurrent, schemaSubject, type Stamp, type Versions } from './versions.js';

interface Ledger {
  readonly versions: Record<string, string>;
  readonly markers: Map<string, { readonly subjects: readonly string[]; readonly until: number }>;
  readonly stores: Set<CacheStore>;
  hasReaders: boolean;
}

/** By invalidation scope, so that the factories of one database see each other's writes. */
const ledgers = new Map<string, Ledger>();

class InProcessStore implements CacheStore {
  readonly markerMs = 5000;
  readonly #invalidationScope: string;
  readonly #ledger: Ledger;

  constructor(invalidationScope: string) {
    this.#invalidationScope = invalidationScope;
    this.#ledger = ledgers.get(invalidationScope) ?? {
      versions: { [everything]: randomUUID() },
      markers: new Map(),
      stores: new Set(),
      hasReaders: false,
    };
    this.#ledger.stores.add(this);
    ledgers.set(invalidationScope, this.#ledger);
  }

  get hasReaders(): boolean {
    return this.#ledger.hasReaders;
  }

  addReader(): void {
    this.#ledger.hasReaders = true;
  }

  async lookup(_address: EntryAddress, held: Stamp | undefined): Promise<Lookup> {
    if (held && isCurrent(held, this.#ledger.versions)) return { found: 'held' };
    return { found: 'nothing', versions: await this.versions() };
  }

  versions(): Promise<Versions> {
    const { markers } = this.#ledger;
    const versions: Record<string, string | false> = { ...this.#ledger.versions };
    for (const [writer, { subjects, until }] of markers) {
      if (until <= performance.now()) markers.delete(writer);
      else for (const subject of subjects) versions[subject] = false;
    }
    return Promise.resolve(versions);
  }

  async mark(writer: string, subjects: readonly string[]): Promise<string> {
    this.#ledger.markers.set(writer, { subjects, until: performance.now() + this.markerMs });
    await this.invalidate(subjects);
    return this.#ledger.versions[schemaSubject] ?? '';
  }

  release(writer: string | undefined, subjects: readonly string[]): Promise<void> {
    if (writer !== undefined) this.#ledger.markers.delete(writer);
    return this.invalidate(subjects);
  }

  invalidate(subjects: readonly string[]): Promise<void> {
    const version = randomUUID();
    for (const subject of subjects) this.#ledger.versions[subject] = version;
    return Promise.resolve();
  }

  isAvailable(): Promise<boolean> {
    return Promise.resolve(true);
  }

  close(): Promise<void> {
    const { stores } = this.#ledger;
    if (stores.delete(this) && stores.size === 0) ledgers.delete(this.#invalidationScope);
    return Promise.resolve();
  }
}

/**
 * The default cache, for when it needs options. It sees the writes of this process only.
 *
 * @example
 * await createSessionFactory({ dataSource, mappers: ['mappers'], cache: inProcessCache({ ttlMs: 60_000 }) });
 */
export function inProcessCache(options: CacheOptions = {}): CacheProvider {
  return createCacheProvider('inProcessCache', options, (scope) => new InProcessStore(scope));
}
