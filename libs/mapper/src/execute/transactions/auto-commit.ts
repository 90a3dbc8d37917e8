import type { CacheReader } from '../../cache/second-level-cache.js';
import type { Route, RowStream, SqlOutcome, SqlRequest } from '../../driver/driver.js';
import type { Access } from '../access.js';
import type { Channel } from '../channel.js';
import type { Statement } from '../../model/statement.js';
import { warnOfForeignWrite } from './foreign-writes.js';
import { loneCursor } from './lone-cursor.js';
import type { Resources } from './resources.js';
import { TransactionChannel } from './transaction-channel.js';
import { Transaction } from './transaction.js';

export interface AutoCommitOptions {
  /** Where plain reads go. Default: a replica. */
  readonly readRoute?: Route;
  /** Its calls are part of work that closing waits for, and so are not refused meanwhile. */
  readonly isAwaited?: boolean;
}

/** The channel of calls made outside any transaction. */
export class AutoCommit implements Channel {
  readonly sessionCache = undefined;
  readonly hasOneConnection = false;
  readonly isOpen = true;
  readonly #resources: Resources;
  readonly #readRoute: Route;
  readonly #isAwaited: boolean;

  constructor(resources: Resources, { readRoute = 'replica', isAwaited = false }: AutoCommitOptions = {}) {
    this.#readRoute = readRoute;
    this.#isAwaited = isAwaited;
    this.#resources = resources;
  }

  get cacheReader(): CacheReader {
    return this.#resources.cache;
  }

  enter(): void {
    if (!this.#isAwaited) this.#resources.activity.refuseIfClosing();
    this.#resources.activity.enter();
  }

  leave(): void {
    this.#resources.activity.leave();
  }

  send(statement: Statement, request: SqlRequest, access: Access): Promise<SqlOutcome> {
    const { dataSource, cache } = this.#resources;
    if (access === 'write') warnOfForeignWrite(this.#resources, statement);
    if (access !== 'write' || !cache.isActive) return dataSource.execute(request, this.#routeFor(access));
    if (cache.mayCommit(request.sql))
      return cache.writeAlone(request.sql, () => dataSource.execute(request, 'primary'));
    // The cache must act between a write and its COMMIT, so with a cache the two are sent apart.
    return this.together((channel) => channel.send(statement, request, access));
  }

  async stream(request: SqlRequest, access: Access): Promise<RowStream> {
    return loneCursor(await this.#resources.dataSource.acquire(this.#routeFor(access), request), request);
  }

  async scan<Result>(
    request: SqlRequest,
    access: Access,
    read: (stream: RowStream) => Promise<Result>,
  ): Promise<Result> {
    const stream = await this.stream(request, access);
    try {
      return await read(stream);
    } finally {
      await stream.close();
    }
  }

  async flushCaches({ cache }: Statement): Promise<void> {
    if (cache) await this.#resources.cache.invalidate({ namespaces: [cache.namespace] });
  }

  async together<Result>(work: (channel: Channel) => Promise<Result>): Promise<Result> {
    const transaction = new Transaction(this.#resources, { isImplicit: true });
    let result: Result;
    try {
      result = await work(new TransactionChannel(transaction));
    } catch (error) {
      await transaction.rollback();
      throw transaction.truthful(error);
    }
    await transaction.commit();
    return result;
  }

  #routeFor(access: Access): Route {
    return access === 'read' ? this.#readRoute : 'primary';
  }
}
