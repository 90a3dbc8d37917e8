import type { CacheReader } from '../../cache/second-level-cache.js';
import type { RowStream, SqlOutcome, SqlRequest } from '../../driver/driver.js';
import type { Access } from '../access.js';
import type { Channel } from '../channel.js';
import type { Statement } from '../../model/statement.js';
import { endedError, type Transaction } from './transaction.js';

const uncached: CacheReader = { read: (request) => request.load(() => undefined) };

/**
 * A stretch of a transaction: all of it, a savepoint, or a write with its `<selectKey>`. While an inner scope is open,
 * the writes of the scope around it wait, since rolling back to a savepoint would undo them too. Its reads wait
 * for the writes asked for before them, but never for a savepoint, whose work may be waiting for them.
 */
export class Scope implements Channel {
  readonly hasOneConnection = true;
  /** Settles when the inner scopes asked for so far have ended. */
  #innerScopes: Promise<unknown> | undefined;
  #savepoints = 0;
  #isSealed = false;

  constructor(
    readonly transaction: Transaction,
    readonly depth = 0,
  ) {}

  get sessionCache(): Map<string, unknown[]> | undefined {
    return this.#innerScopes ? undefined : this.transaction.sessionCache;
  }

  /** The cache learns of a write only when it is sent. */
  get cacheReader(): CacheReader {
    return this.#innerScopes || this.transaction.isWriting ? uncached : this.transaction.cacheUnit;
  }

  get isOpen(): boolean {
    return !this.#isSealed && this.transaction.isOpen;
  }

  get #readsMustWait(): boolean {
    return this.#innerScopes !== undefined && this.#savepoints === 0;
  }

  enter(): void {
    this.transaction.refuseIfOver();
    if (this.#isSealed) throw endedError();
  }

  leave(): void {
    // The transaction, not each of its calls, is what closing waits for.
  }

  async send(statement: Statement, request: SqlRequest, access: Access): Promise<SqlOutcome> {
    this.enter();
    if (access === 'write' ? this.#innerScopes : this.#readsMustWait) {
      return await this.together((scope) => scope.send(statement, request, access));
    }
    return await (access === 'write' ? this.transaction.write(statement, request) : this.transaction.read(request));
  }

  async stream(request: SqlRequest): Promise<RowStream> {
    this.enter();
    return await (this.#readsMustWait
      ? this.together((scope) => scope.stream(request))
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

  async together<Result>(work: (scope: Scope) => Promise<Result>): Promise<Result> {
    this.enter();
    const run = async (): Promise<Result> => {
      const inner = new Scope(this.transaction, this.depth + 1);
      try {
        return await work(inner);
      } finally {
        await inner.seal();
      }
    };
    const result = (this.#innerScopes ?? Promise.resolve()).then(run);
    const ended = Promise.allSettled([result]);
    this.#innerScopes = ended;
    await ended;
    if (this.#innerScopes === ended) this.#innerScopes = undefined;
    return result;
  }

  /** As `together`, for the application's own work after a savepoint. */
  async nest<Result>(work: (scope: Scope) => Promise<Result>): Promise<Result> {
    this.#savepoints += 1;
    try {
      return await this.together(work);
    } finally {
      this.#savepoints -= 1;
    }
  }

  /** Refuses further calls, and waits for the inner scopes, so that none is committed half done. */
  async seal(): Promise<void> {
    this.#isSealed = true;
    await this.#innerScopes;
  }
}
