import type { NamespaceCache } from '../model/statement.js';
import type { Stamp, Versions } from './versions.js';

/** Names one cached result. */
export interface EntryAddress {
  /** The `<cache>` that it counts towards, with its size and order of eviction. */
  readonly cache: NamespaceCache;
  /** Of any length. It holds the call's values, so hash it before it leaves the process. */
  readonly key: string;
}

/** A result as it travels between processes. */
export interface SharedEntry {
  readonly stamp: Stamp;
  readonly payload: Buffer;
  /** How much longer it may live. */
  readonly ttlMs: number;
}

/**
 * What a store found: that the caller's own copy is current, another process's current entry, or neither. After a miss
 * it gives what `versions` would.
 */
export type Lookup =
  | { readonly found: 'held' }
  | { readonly found: 'shared'; readonly entry: SharedEntry }
  | { readonly found: 'nothing'; readonly versions: Versions | undefined };

/**
 * Tells the processes that use one database which of their cached results are still current.
 *
 * A subject is the name of something that results depend on, such as a table. Its version is random text, which a write
 * replaces. While a writer commits, it keeps a marker on its subjects. A store must always have a version for the
 * subject `everything`, and a new one whenever it may have lost any other.
 *
 * Each call is atomic. A store that cannot be reached finds nothing and has no versions. Only `mark` and `invalidate`
 * may fail, which refuses the write.
 */
export interface CacheStore {
  /** Whether anyone may hold an entry. While it is false, writes skip the store. True for one that processes share. */
  readonly hasReaders: boolean;
  /** How long a marker lasts unless it is set again. */
  readonly markerMs: number;
  /** Stores an entry for other processes, if its stamp is still current. Without it, entries stay in their process. */
  readonly share?: (address: EntryAddress, entry: SharedEntry) => Promise<void>;
  /** Says that this store's factory has cached selects. Needed only where `hasReaders` can be false. */
  addReader?(): void;
  /** `held` is the stamp of the caller's own copy of the entry, if it has one. */
  lookup(address: EntryAddress, held: Stamp | undefined): Promise<Lookup>;
  /** The version of every subject now. */
  versions(): Promise<Versions | undefined>;
  /** Sets the writer's marker on the subjects and replaces their versions. Gives that of `schemaSubject`, or ''. */
  mark(writer: string, subjects: readonly string[]): Promise<string | undefined>;
  /** Replaces the versions after a commit, and clears the marker of the writer if one is given. */
  release(writer: string | undefined, subjects: readonly string[]): Promise<void>;
  /** Replaces the versions at the application's wish. */
  invalidate(subjects: readonly string[]): Promise<void>;
  /** Whether the store answers now. */
  isAvailable(): Promise<boolean>;
  /** Called once, when the factory closes. */
  close(): Promise<void>;
}
