import { uncached } from '../../cache/no-cache.js';
import type { CacheReader } from '../../cache/second-level-cache.js';
import type { RowStream, SqlOutcome, SqlRequest } from '../../driver/driver.js';
import type { Access } from '../access.js';
import type { Channel } from '../channel.js';
import type { Statement } from '../../model/statement.js';
import { endedError, type Transaction } from './transaction.js';

/**
 * The channel of calls made in a transaction. NESTED work, and a write with its `<selectKey>`, each get an inner channel,
 * so that no other write comes between their statements.
 *
 * Take `Promise.all([run(a, { propagation: 'NESTED' }), db.insert(b), db.selectOne(c)])`. The insert waits until `a` has
 * ended, since a rollback to the savepoint would undo it too. The select does not wait, since `a` may be awaiting it.
 * With no savepoint open, a read does wait for the writes that were asked for before it.
 */
export class TransactionChannel implements Channel {
  readonly hasOneConnection = true;
  /** Settles when the inner channels asked for so far have ended. */
  #innerChannels: Promise<unknown> | undefined;
  #savepoints = 0;
  #isSealed = false;

  constructor(
    readonly transaction: Transaction,
    readonly depth = 0,
  ) {}

  get sessionCache(): Map<string, unknown[]> | undefined {
    return this.#innerChannels ? undefined : this.transaction.sessionCache;
  }

  /** While a write waits or runs, the cache does not know of it yet, and could give the rows from before it. */
  get cacheReader(): CacheReader {
    return this.#innerChannels || this.transaction.isWriting ? uncached : this.transaction.cacheUnit;
  }

  get isOpen(): boolean {
    return !this.#isSealed && this.transaction.isOpen;
  }

  get #readsMustWait(): boolean {
    return this.#innerChannels !== undefined && this.#savepoints === 0;
  }

  enter(): void {
    this.transaction.refuseIfOver();
    if (this.#isSealed) throw endedError();
  }

  leave(): void {
    // Nothing to count: closing the factory waits for the whole transaction.
  }

  async send(statement: Statement, request: SqlRequest, access: Access): Promise<SqlOutcome> {
    this.enter();
    if (access === 'write' ? this.#innerChannels : this.#readsMustWait) {
      return await this.together((channel) => channel.send(statement, request, access));
    }
    return await (access === 'write' ? this.transaction.write(statement, request) : this.transaction.read(request));
  }

  async stream(request: SqlRequest): Promise<RowStream> {
    this.enter();
    return await (this.#readsMustWait
      ? this.together((channel) => channel.stream(request))
      : this.transaction.stream(request));
  }

  async scan<Result>(
    request: SqlRequest,
    access: Access,
    read: (stream: RowStream) => Promise<Result>,
  ): Promise<Result> {
    this.enter();
    return await (this.#readsMustWait
      ? this.together((inner) => inner.scan(request, access, read))
      : this.transaction.scan(request, read));
  }

  flushCaches(statement: Statement): Promise<void> {
    this.transaction.clearSessionCache();
    this.transaction.cacheUnit.flush(statement);
    return Promise.resolve();
  }

  async together<Result>(work: (channel: TransactionChannel) => Promise<Result>): Promise<Result> {
    this.enter();
    const run = async (): Promise<Result> => {
      const inner = new TransactionChannel(this.transaction, this.depth + 1);
      try {
        return await work(inner);
      } finally {
        await inner.seal();
      }
    };
    const result = (this.#innerChannels ?? Promise.resolve()).then(run);
    const ended = Promise.allSettled([result]);
    this.#innerChannels = ended;
    await ended;
    if (this.#innerChannels === ended) this.#innerChannels = undefined;
    return result;
  }

  /** As `together`, for the application's own work after a savepoint. */
  async nest<Result>(work: (channel: TransactionChannel) => Promise<Result>): Promise<Result> {
    this.#savepoints += 1;
    try {
      return await this.together(work);
    } finally {
      this.#savepoints -= 1;
    }
  }

  /** Refuses further calls, and waits for the inner channels, so that none is committed half done. */
  async seal(): Promise<void> {
    this.#isSealed = true;
    await this.#innerChannels;
  }
}
