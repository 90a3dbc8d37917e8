import type { Connection, Isolation } from '../driver/driver.js';
import type { Statement } from '../model/statement.js';
import { catchUp, stampOf, type CacheParts } from './cache-parts.js';
import type { Address, Capture } from './entries.js';
import type { CachedRead, CacheUnit } from './second-level-cache.js';
import { everything, isCurrent, namespaceSubject, type Stamp, type Versions } from './versions.js';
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
  #mayHaveSnapshot = false;

  constructor(parts: CacheParts, isolation: Isolation | undefined, hasCachedSelects: boolean) {
    this.#parts = parts;
    this.#isolation = isolation;
    this.#hasCachedSelects = hasCachedSelects;
  }

  /** One must see uncommitted rows, and the other must lock what it reads. */
  get #bypassesCache(): boolean {
    return this.#isolation === 'READ_UNCOMMITTED' || this.#isolation === 'SERIALIZABLE';
  }

  async beforeSnapshot(borrow: () => Promise<Connection>): Promise<void> {
    if (!this.#hasCachedSelects || this.#bypassesCache) return;
    this.#versions = await this.#parts.store.versions();
    this.#mayHaveSnapshot = this.#isolation !== 'READ_COMMITTED';
    if (this.#versions) await catchUp(this.#parts, this.#versions, await borrow());
  }

  async read<Result>(request: CachedRead<Result>): Promise<Result> {
    if (this.#bypassesCache) return request.load(() => undefined);
    const { entries, onLookup } = this.#parts;
    const address = entries.addressOf(request);
    const { entry } = await entries.find(address);
    const isHit = entry !== undefined && this.#mayUse(entry.stamp);
    onLookup(request.statement, isHit);
    if (isHit) return entry.take() as Result;

    const queries = new Set<string>();
    const result = await request.load((sql) => queries.add(sql));
    const stamp = this.#versions && stampOf(this.#parts, address, queries, this.#versions);
    if (stamp && this.#isUntouched(stamp) && this.#pending.size < mostPendingReads) {
      const capture = entries.capture(address, result);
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
    const needsSchema = !this.#touched.has(everything) && !schema.latest.write(sql).mayCommit;
    const graph = needsSchema ? await schema.current(connection) : schema.latest;
    const { subjects, hasUnknownTable, showsAtOnce } = graph.write(sql);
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

  /** An entry must hide none of the transaction's own writes, and be no newer than its snapshot. */
  #mayUse(stamp: Stamp): boolean {
    const fitsSnapshot = !this.#mayHaveSnapshot || (this.#versions !== undefined && isCurrent(stamp, this.#versions));
    return fitsSnapshot && this.#isUntouched(stamp);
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
