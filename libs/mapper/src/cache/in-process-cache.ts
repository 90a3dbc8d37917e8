import { randomUUID } from 'node:crypto';
import { resolveCacheOptions, type CacheOptions, type CacheProvider } from './cache-provider.js';
import type { CacheStore, EntryAddress, Lookup } from './cache-store.js';
import { everything, isCurrent, schemaSubject, type Stamp, type Tokens } from './tokens.js';

interface Ledger {
  readonly tokens: Record<string, string>;
  readonly markers: Map<string, { readonly subjects: readonly string[]; readonly until: number }>;
  readonly stores: Set<CacheStore>;
  hasReaders: boolean;
}

/** By database name, so that the factories of one database see each other's writes. */
const ledgers = new Map<string, Ledger>();

class InProcessStore implements CacheStore {
  readonly markerMs = 5000;
  readonly #databaseName: string;
  readonly #ledger: Ledger;

  constructor(databaseName: string) {
    this.#databaseName = databaseName;
    this.#ledger = ledgers.get(databaseName) ?? {
      tokens: { [everything]: randomUUID() },
      markers: new Map(),
      stores: new Set(),
      hasReaders: false,
    };
    this.#ledger.stores.add(this);
    ledgers.set(databaseName, this.#ledger);
  }

  get hasReaders(): boolean {
    return this.#ledger.hasReaders;
  }

  addReader(): void {
    this.#ledger.hasReaders = true;
  }

  async lookup(_address: EntryAddress, held: Stamp | undefined): Promise<Lookup> {
    if (held && isCurrent(held, this.#ledger.tokens)) return { found: 'held' };
    return { found: 'nothing', tokens: await this.tokens() };
  }

  tokens(): Promise<Tokens> {
    const { markers } = this.#ledger;
    const tokens: Record<string, string | false> = { ...this.#ledger.tokens };
    for (const [writer, { subjects, until }] of markers) {
      if (until <= performance.now()) markers.delete(writer);
      else for (const subject of subjects) tokens[subject] = false;
    }
    return Promise.resolve(tokens);
  }

  async mark(writer: string, subjects: readonly string[]): Promise<string> {
    this.#ledger.markers.set(writer, { subjects, until: performance.now() + this.markerMs });
    await this.invalidate(subjects);
    return this.#ledger.tokens[schemaSubject] ?? '';
  }

  release(writer: string | undefined, subjects: readonly string[]): Promise<void> {
    if (writer !== undefined) this.#ledger.markers.delete(writer);
    return this.invalidate(subjects);
  }

  invalidate(subjects: readonly string[]): Promise<void> {
    const token = randomUUID();
    for (const subject of subjects) this.#ledger.tokens[subject] = token;
    return Promise.resolve();
  }

  isAvailable(): Promise<boolean> {
    return Promise.resolve(true);
  }

  close(): Promise<void> {
    const { stores } = this.#ledger;
    if (stores.delete(this) && stores.size === 0) ledgers.delete(this.#databaseName);
    return Promise.resolve();
  }
}

/** The default cache, for when it needs options. It sees the writes of this process only. */
export function inProcessCache(options: CacheOptions = {}): CacheProvider {
  return {
    options: resolveCacheOptions(options, 'inProcessCache'),
    open: (databaseName) => new InProcessStore(databaseName),
  };
}
