import { TybatisError } from '../base/tybatis-error.js';
import type { Connection, Isolation } from '../driver/driver.js';
import type { Statement } from '../model/statement.js';
import { catchUp, isFit, stampOf, type CacheParts } from './cache-parts.js';
import type { Address, Capture, Found } from './entries.js';
import { FillLog, unnoted } from './fill-log.js';
import type { CachedRead, CacheUnit } from './second-level-cache.js';
import { dependsOnTables, everything, isCurrent, namespaceSubject, type Stamp, type Versions } from './versions.js';
import { underMarker } from './under-marker.js';

interface PendingRead {
  readonly address: Address;
  readonly capture: Capture;
  readonly stamp: Stamp;
}

const mostPendingReads = 1024;

/** What one transaction has read and written. Others learn of neither before it ends. */
export class TransactionUnit implements CacheUnit {
  readonly #parts: CacheParts;
  readonly #isolation: Isolation | undefined;
  readonly #hasCachedSelects: boolean;
  readonly #touched = new Set<string>();
  readonly #pending = new Map<string, PendingRead>();
  /** From before BEGIN, and so no newer than anything that the transaction reads. */
  #versions: Versions | undefined;
  #hasSnapshot = false;
  #hasOwnSettings = false;

  constructor(parts: CacheParts, isolation: Isolation | undefined, hasCachedSelects: boolean) {
    this.#parts = parts;
    this.#isolation = isolation;
    this.#hasCachedSelects = hasCachedSelects;
  }

  /** One level must see uncommitted rows, and the other must lock what it reads. */
  get #bypassesCache(): boolean {
    return this.#hasOwnSettings || this.#isolation === 'READ_UNCOMMITTED' || this.#isolation === 'SERIALIZABLE';
  }

  async beforeSnapshot(borrow: () => Promise<Connection>): Promise<void> {
    if (!this.#hasCachedSelects || this.#bypassesCache) return;
    this.#versions = await this.#parts.store.versions();
    if (this.#versions) await catchUp(this.#parts, this.#versions, await borrow());
  }

  async read<Result>(request: CachedRead<Result>): Promise<Result> {
    if (this.#bypassesCache) return request.load(unnoted);
    const { entries, schema, onLookup } = this.#parts;
    const found = await this.#find(request);
    onLookup(request.statement, found?.entry !== undefined);
    if (found?.entry) return found.entry.take() as Result;

    const log = new FillLog();
    const result = await request.load(log.note);
    const { sessionDigest } = schema;
    if (!this.#versions || sessionDigest === undefined || this.#hasOwnSettings) return result;
    const address = found?.address ?? entries.addressOf(request, sessionDigest);
    const stamp = isFit(this.#parts, address, log) && stampOf(this.#parts, address, log.queries, this.#versions);
    if (stamp && this.#isUntouched(stamp) && this.#pending.size < mostPendingReads) {
      const capture = entries.capture(address, result, log.bindings);
      if (capture) this.#pending.set(address.key, { address, capture, stamp });
    }
    return result;
  }

  async write<Result>(
    statement: Statement,
    sql: string,
    connection: Connection,
    send: () => Promise<Result>,
  ): Promise<Result> {
    const { store, schema } = this.#parts;
    if (!store.hasReaders) {
      // In case there is a reader by the time of the commit.
      this.#touched.add(everything);
      return send();
    }
    if (schema.latest.write(sql).onlySets) {
      this.#hasOwnSettings = true;
      return send();
    }
    const needsSchema = !this.#touched.has(everything) && !schema.latest.write(sql).mayCommit;
    const graph = needsSchema ? await schema.current(connection) : schema.latest;
    const { subjects, hasUnknownTable, showsAtOnce, onlyReads } = graph.write(sql);
    const isPlainSelect =
      statement.kind === 'select' && !statement.affectData && statement.statementType !== 'CALLABLE';
    // It came this way in case one of its functions writes, and none does.
    if (isPlainSelect && onlyReads) return send();
    if (hasUnknownTable) schema.doubt();
    for (const subject of subjects) this.#touched.add(subject);
    if (statement.flushCache) this.flush(statement);
    return showsAtOnce ? underMarker(this.#parts, this.#touched, send) : send();
  }

  flush({ cache, namespace }: Statement): void {
    this.#touched.add(namespaceSubject(cache?.namespace ?? namespace));
  }

  discardReads(): void {
    this.#pending.clear();
  }

  async commit(commit: () => Promise<void>): Promise<void> {
    const isSeen = this.#touched.size > 0 && this.#parts.store.hasReaders;
    await (isSeen ? underMarker(this.#parts, this.#touched, commit) : commit());
    if (this.#pending.size > 0) await this.#shareReads();
  }

  async abandon(shareReads: boolean): Promise<void> {
    if (shareReads) await this.#shareReads();
  }

  /** Gives an entry only if it hides none of the transaction's own writes, and shows what its snapshot would. */
  async #find(request: CachedRead<unknown>): Promise<Found | undefined> {
    const { entries, schema } = this.#parts;
    if (schema.sessionDigest === undefined) return undefined;
    const found = await entries.find(entries.addressOf(request, schema.sessionDigest), request.bindNested);
    const { address, entry } = found;
    if (!entry || !this.#isUntouched(entry.stamp)) return { address };
    if (this.#isolation === 'READ_COMMITTED' || !dependsOnTables(entry.stamp)) return found;
    // The entry is checked again after the snapshot is taken, so that no commit can come between the two.
    if (!this.#hasSnapshot) return (await this.#takeSnapshot(request, entry.stamp)) ? this.#find(request) : { address };
    return this.#versions && isCurrent(entry.stamp, this.#versions) ? found : { address };
  }

  /**
   * The server takes its snapshot at the first read of a table. A hit sends none, so a later read would see commits that
   * the hit did not. This reads a row in its place, and says whether that worked.
   */
  async #takeSnapshot(request: CachedRead<unknown>, stamp: Stamp): Promise<boolean> {
    const sql = this.#parts.schema.latest.snapshotSql(Object.keys(stamp));
    if (sql === undefined) return false;
    try {
      await request.probe(sql);
    } catch (error) {
      // The account may be allowed to read the table only through a view.
      if (error instanceof TybatisError && error.code === 'SQL_FAILED') return false;
      throw error;
    }
    return (this.#hasSnapshot = true);
  }

  #isUntouched(stamp: Stamp): boolean {
    return Object.keys(stamp).every((subject) => !this.#touched.has(subject));
  }

  async #shareReads(): Promise<void> {
    const reads = [...this.#pending.values()].filter(({ stamp }) => this.#isUntouched(stamp));
    this.#pending.clear();
    // The transaction is over, and must not look failed for the cache's sake.
    await Promise.allSettled(
      reads.map(({ address, capture, stamp }) => this.#parts.entries.keep(address, capture, stamp)),
    );
  }
}
