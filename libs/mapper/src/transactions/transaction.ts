import type { CacheUnit } from '../cache/second-level-cache.js';
import type { BeginOptions, Connection, RowStream, SqlOutcome, SqlRequest } from '../driver/driver.js';
import { messageOf, TybatisError } from '../errors/tybatis-error.js';
import type { Statement } from '../link/model.js';
import type { Resources } from './resources.js';

export interface TransactionSetup extends BeginOptions {
  /** It wraps one call that would otherwise auto-commit, and so never fills a cache. */
  readonly isImplicit?: boolean;
  /** `cancel` may have to stop a running statement. That costs every statement a listener, so it is opt-in. */
  readonly isCancellable?: boolean;
}

function ignore(): void {
  // The failure reaches the caller by another promise.
}

export function endedError(): TybatisError {
  const reason =
    'the transaction that this call belongs to has ended; await the call inside it, or start it from afterCommit';
  return new TybatisError('TRANSACTION_ENDED', reason);
}

/** One database transaction. It borrows its connection at the first statement, and sends one statement at a time. */
export class Transaction {
  readonly cacheUnit: CacheUnit;
  sessionCache: Map<string, unknown[]> | undefined;
  readonly #resources: Resources;
  readonly #setup: TransactionSetup;
  readonly #abort: AbortController | undefined;
  #connection: Connection | undefined;
  #countOut: (() => void) | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #cursor: RowStream | undefined;
  #savepoints = 0;
  /** BEGIN was sent and no statement has committed since. If the server disagrees, the transaction is lost. */
  #hasBegun = false;
  #isEnding = false;
  #isReleased = false;
  #hasWritten = false;
  /** Why nothing more may be sent. */
  #failure: (() => TybatisError) | undefined;

  constructor(resources: Resources, setup: TransactionSetup) {
    this.#resources = resources;
    this.#setup = setup;
    this.#abort = setup.isCancellable ? new AbortController() : undefined;
    this.cacheUnit = resources.cache.openUnit(setup.isolation);
    this.clearSessionCache();
  }

  get isOpen(): boolean {
    return !this.#isEnding && this.#failure === undefined;
  }

  /** True even when the application swallowed the error. */
  get wasDeadlocked(): boolean {
    const cause = this.#failure?.().cause;
    return cause instanceof TybatisError && cause.code === 'DEADLOCK';
  }

  refuseIfOver(): void {
    if (this.#failure) throw this.#failure();
    if (this.#isEnding) throw endedError();
  }

  clearSessionCache(): void {
    const isKept = this.#resources.env.settings.localCacheScope === 'SESSION' && !this.#setup.isImplicit;
    this.sessionCache = isKept ? new Map() : undefined;
  }

  read(request: SqlRequest): Promise<SqlOutcome> {
    return this.#use((connection) => this.#execute(connection, request));
  }

  async write(statement: Statement, request: SqlRequest): Promise<SqlOutcome> {
    this.#hasWritten = true;
    this.clearSessionCache();
    try {
      return await this.#use((connection) =>
        this.cacheUnit.write(statement, request.sql, connection, () => this.#execute(connection, request)),
      );
    } finally {
      this.clearSessionCache();
    }
  }

  stream(request: SqlRequest): Promise<RowStream> {
    return this.#use(async (connection) => {
      const stream = await connection.stream(this.#cancellable(request));
      this.#cursor = stream;
      return {
        columns: stream.columns,
        read: async () => {
          this.refuseIfOver();
          try {
            return await stream.read();
          } catch (error) {
            throw this.#noteFailure(error);
          }
        },
        close: () => this.#enqueue(() => (this.#cursor === stream ? this.#closeCursor() : Promise.resolve())),
      };
    });
  }

  async savepoint(): Promise<string> {
    const name = `tybatis_${(this.#savepoints += 1)}`;
    await this.read({ sql: `savepoint ${name}`, values: [], isOneOff: true });
    return name;
  }

  /** Never fails: a savepoint that cannot be rolled back to fails the whole transaction. */
  async rollbackTo(name: string): Promise<void> {
    if (!this.isOpen) return;
    try {
      await this.#enqueue(() => this.#closeCursor());
      await this.read({ sql: `rollback to savepoint ${name}`, values: [], isOneOff: true });
    } catch (error) {
      this.fail(error);
    }
    this.cacheUnit.discardReads();
    this.clearSessionCache();
  }

  /** Lets the statements already asked for run first. */
  commit(): Promise<void> {
    this.#isEnding = true;
    return this.#enqueue(async () => {
      try {
        await this.#closeCursor();
        this.#refuseIfFailed();
        await this.cacheUnit.commit(async () => {
          this.#refuseIfFailed();
          if (this.#hasBegun) await this.#connection?.commit();
        });
      } catch (error) {
        await this.#undo(false);
        throw error;
      }
      this.#release();
    });
  }

  /** Never fails. `isOrderly`: nothing went wrong, so what was read may be shared if nothing was written. */
  rollback(isOrderly = false): Promise<void> {
    const shareReads = isOrderly && !this.#hasWritten && this.#failure === undefined;
    this.#isEnding = true;
    this.#failure ??= endedError;
    this.clearSessionCache();
    return this.#enqueue(() => this.#undo(shareReads));
  }

  /** Stops the running statement and frees the locks without waiting for the application. */
  cancel({ code, reason, cause }: TybatisError): void {
    this.#failure ??= () => new TybatisError(code, reason, { cause });
    this.#abort?.abort();
    void this.#enqueue(() => this.#undo(false));
  }

  /** The server ended the transaction, or left it in a state that must not be committed. */
  fail(cause: unknown): void {
    const why = cause instanceof TybatisError ? cause.reason : messageOf(cause);
    const reason = `the transaction cannot go on after an earlier failure: ${why}`;
    this.cancel(new TybatisError('TRANSACTION_ROLLED_BACK', reason, { cause }));
    this.clearSessionCache();
  }

  #enqueue<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(task);
    this.#queue = result.catch(ignore);
    return result;
  }

  async #use<Result>(task: (connection: Connection) => Promise<Result>): Promise<Result> {
    this.refuseIfOver();
    this.#countOut ??= this.#resources.activity.hold((reason) => this.cancel(reason));
    return await this.#enqueue(async () => {
      this.#refuseIfFailed();
      if (this.#cursor) {
        throw new TybatisError(
          'CONNECTION_BUSY',
          'a cursor of this transaction is still being read; finish or leave its loop first',
        );
      }
      try {
        return await task(this.#connection && this.#hasBegun ? this.#connection : await this.#begin());
      } catch (error) {
        throw this.#noteFailure(error);
      }
    });
  }

  /** Also runs after DDL has committed implicitly, so that what follows can still be rolled back. */
  async #begin(): Promise<Connection> {
    if (this.#connection === undefined) {
      if (!this.#setup.isImplicit) await this.cacheUnit.beforeSnapshot();
      this.#connection = await this.#resources.dataSource.acquire('primary', this.#abort?.signal);
    }
    await this.#connection.begin(this.#setup);
    this.#hasBegun = true;
    this.#refuseIfFailed();
    return this.#connection;
  }

  async #execute(connection: Connection, request: SqlRequest): Promise<SqlOutcome> {
    const outcome = await connection.execute(this.#cancellable(request));
    this.#hasBegun = connection.inTransaction;
    return outcome;
  }

  #refuseIfFailed(): void {
    if (!this.#failure && this.#hasBegun && !this.#connection?.inTransaction) {
      this.fail(new TybatisError('CONNECTION_LOST', 'its connection was lost'));
    }
    if (this.#failure) throw this.#failure();
  }

  #noteFailure(error: unknown): unknown {
    if (this.#failure && this.#abort?.signal.aborted) return this.#failure();
    if (!this.#connection?.inTransaction) this.fail(error);
    return error;
  }

  #cancellable(request: SqlRequest): SqlRequest {
    if (!this.#abort) return request;
    const { signal } = this.#abort;
    return { ...request, signal: request.signal ? AbortSignal.any([request.signal, signal]) : signal };
  }

  async #closeCursor(): Promise<void> {
    const cursor = this.#cursor;
    if (!cursor) return;
    this.#cursor = undefined;
    await cursor.close().catch(ignore);
  }

  async #undo(shareReads: boolean): Promise<void> {
    if (this.#isReleased) return;
    await this.#closeCursor();
    // A connection that cannot roll back is lost, and the server rolls back for it.
    if (this.#connection?.inTransaction) await this.#connection.rollback().catch(ignore);
    await this.cacheUnit.abandon(shareReads);
    this.#release();
  }

  #release(): void {
    this.#isReleased = true;
    this.#hasBegun = false;
    this.#connection?.release();
    this.#connection = undefined;
    this.#countOut?.();
    this.sessionCache = undefined;
  }
}
