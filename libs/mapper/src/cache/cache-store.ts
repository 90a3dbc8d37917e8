import type { NamespaceCache } from '../model/statement.js';
import type { Stamp, Tokens } from './tokens.js';

export interface EntryAddress {
  readonly cache: NamespaceCache;
  /** Of any length, and it holds the call's values. */
  readonly key: string;
}

export interface SharedEntry {
  readonly stamp: Stamp;
  readonly payload: Buffer;
  readonly ttlMs: number;
}

export type Lookup =
  | { readonly found: 'held' }
  | { readonly found: 'shared'; readonly entry: SharedEntry }
  | { readonly found: 'nothing'; readonly tokens: Tokens | undefined };

/**
 * Keeps the tokens and markers of one datasource, and perhaps entries for other processes. Each call is atomic. A store
 * that cannot be reached finds nothing and has no tokens; only `mark` and `invalidate` may fail, to refuse a write.
 */
export interface CacheStore {
  /** Whether anyone may hold an entry. */
  readonly hasReaders: boolean;
  /** How long a marker lasts unless it is set again. */
  readonly markerMs: number;
  /** Absent when entries stay in their process. It stores the entry only if its stamp is still current. */
  readonly share?: (address: EntryAddress, entry: SharedEntry) => Promise<void>;
  /** Says that this store's factory has cached selects. */
  addReader(): void;
  /** `held` is the stamp of the caller's own copy, and of no other entry. */
  lookup(address: EntryAddress, held: Stamp | undefined): Promise<Lookup>;
  tokens(): Promise<Tokens | undefined>;
  /** Sets the writer's marker on the subjects and replaces their tokens. Gives the schema's token. */
  mark(writer: string, subjects: readonly string[]): Promise<string | undefined>;
  /** Replaces the tokens, and clears the marker of the writer if one is given. */
  release(writer: string | undefined, subjects: readonly string[]): Promise<void>;
  invalidate(subjects: readonly string[]): Promise<void>;
  isAvailable(): Promise<boolean>;
  close(): Promise<void>;
}
