import type { CacheUnit } from '../../cache/second-level-cache.js';
import type { BeginOptions, Connection, Limits, RowStream, SqlOutcome, SqlRequest } from '../../driver/driver.js';
import type { ErrorCode } from '../../base/codes.js';
import { messageOf, TybatisError, withCallerStack } from '../../base/tybatis-error.js';
import type { Statement } from '../../model/statement.js';
import { HeldConnection, ignore } from './held-connection.js';
import type { Resources } from './resources.js';

export interface TransactionSetup extends BeginOptions {
  /** It wraps one call that would otherwise auto-commit, and so never fills a cache. */
  readonly isImplicit?: boolean;
  /** `cancel` may have to stop a running statement. That costs every statement a listener, so it is opt-in. */
  readonly isCancellable?: boolean;
}

export function endedError(): TybatisError {
  const reason =
    'the transaction that this call belongs to has ended; await the call inside it, or start it from afterCommit';
  return new TybatisError('TRANSACTION_ENDED', reason);
}

function hasCode(error: unknown, ...codes: ErrorCode[]): boolean {
  return error instanceof TybatisError && codes.includes(error.code);
}

/** One database transaction. It sends one statement at a time, and nothing once it has failed or ended. */
export class Transaction {
  readonly cacheUnit: CacheUnit;
  sessionCache: Map<string, unknown[]> | undefined;
  readonly #resources: Resources;
  readonly #isImplicit: boolean;
  readonly #abort: AbortController | undefined;
  readonly #held: HeldConnection;
  #commitLimits: Limits;
  #countOut: (() => void) | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #runningWrites = 0;
  #hasWritten = false;
  #isEnding = false;
  #isReleased = false;
  /** Why nothing more may be sent. */
  #failure: (() => TybatisError) | undefined;

  constructor(resources: Resources, setup: TransactionSetup) {
    this.#resources = resources;
    this.#isImplicit = setup.isImplicit === true;
    this.#abort = setup.isCancellable ? new AbortController() : undefined;
    this.#held = new HeldConnection(resources.dataSource, setup);
    this.#commitLimits = resources.ownLimits;
    this.cacheUnit = resources.cache.openUnit(setup.isolation);
    this.clearSessionCache();
  }

  get isOpen(): boolean {
    return !this.#isEnding && this.#failure === undefined;
  }

  get isWriting(): boolean {
    return this.#runningWrites > 0;
  }

  /** True even when the application swallowed the error. */
  get wasDeadlocked(): boolean {
    return hasCode(this.#failure?.().cause, 'DEADLOCK');
  }

  refuseIfOver(): void {
    if (this.#failure) throw this.#failure();
    if (this.#isEnding) throw endedError();
  }

  /** From now on, closing the factory waits for this transaction. */
  countIn(): void {
    this.#countOut ??= this.#resources.activity.hold((reason) => this.cancel(reason));
  }

  clearSessionCache(): void {
    const isKept = this.#resources.env.settings.localCacheScope === 'SESSION' && !this.#isImplicit;
    this.sessionCache = isKept ? new Map() : undefined;
  }

  read(given: SqlRequest): Promise<SqlOutcome> {
    return this.#use(given, (connection, request) => this.#held.execute(connection, request));
  }

  /** Sends SQL of the transaction's own. */
  command(sql: string): Promise<unknown> {
    return this.read({ sql, values: [], isOneOff: true, ...this.#resources.ownLimits });
  }

  async write(statement: Statement, given: SqlRequest): Promise<SqlOutcome> {
    // The caller asked for one statement, so its limits hold for the COMMIT that is added.
    if (this.#isImplicit) this.#commitLimits = given;
    this.#hasWritten = true;
    this.#runningWrites += 1;
    this.clearSessionCache();
    try {
      return await this.#use(given, (connection, request) =>
        this.cacheUnit.write(statement, request.sql, connection, () => this.#held.execute(connection, request)),
      );
    } finally {
      this.#runningWrites -= 1;
      this.clearSessionCache();
    }
  }

  stream(given: SqlRequest): Promise<RowStream> {
    return this.#use(given, async (connection, request) => {
      const stream = await this.#held.openCursor(connection, request);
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
        close: () => this.#enqueue(() => (this.#held.cursor === stream ? this.#held.closeCursor() : Promise.resolve())),
      };
    });
  }

  scan<Result>(given: SqlRequest, read: (stream: RowStream) => Promise<Result>): Promise<Result> {
    return this.#use(given, async (connection, request) => {
      try {
        return await read(await this.#held.openCursor(connection, request));
      } finally {
        await this.#held.closeCursor();
      }
    });
  }

  closeCursor(): Promise<void> {
    return this.#enqueue(() => this.#held.closeCursor());
  }

  /** Lets the statements already asked for run first. */
  async commit(): Promise<void> {
    this.#isEnding = true;
    try {
      await this.#enqueue(async () => {
        await this.#held.closeCursor();
        this.#refuseIfFailed();
        await this.cacheUnit.commit(async () => {
          this.#refuseIfFailed();
          await this.#held.begun?.commit(this.#cancellable(this.#commitLimits));
        });
        this.#release();
      });
    } catch (error) {
      // A cluster reports a conflict with another node as a deadlock at COMMIT.
      if (hasCode(error, 'DEADLOCK')) this.fail(error);
      await this.rollback();
      throw withCallerStack(error);
    }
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
    if (this.#isReleased) return;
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

  async #use<Result>(
    given: SqlRequest,
    task: (connection: Connection, request: SqlRequest) => Promise<Result>,
  ): Promise<Result> {
    this.refuseIfOver();
    this.countIn();
    return await this.#enqueue(async () => {
      this.#refuseIfFailed();
      if (this.#held.cursor) {
        const reason = 'a cursor of this transaction is still being read; finish or leave its loop first';
        throw new TybatisError('CONNECTION_BUSY', reason);
      }
      try {
        const request = this.#cancellable(given);
        return await task(this.#held.begun ?? (await this.#begin(request)), request);
      } catch (error) {
        throw this.#noteFailure(error);
      }
    });
  }

  /** Also runs after DDL has committed implicitly, so that what follows can still be rolled back. */
  async #begin(limits: Limits): Promise<Connection> {
    if (!this.#held.isBorrowed && !this.#isImplicit)
      await this.cacheUnit.beforeSnapshot(() => this.#held.borrow(limits));
    const connection = await this.#held.begin(limits);
    this.#refuseIfFailed();
    return connection;
  }

  #refuseIfFailed(): void {
    if (!this.#failure && this.#held.begun?.inTransaction === false) {
      this.fail(new TybatisError('CONNECTION_LOST', 'the database ended it, or its connection was lost'));
    }
    if (this.#failure) throw this.#failure();
  }

  #noteFailure(error: unknown): unknown {
    if (this.#failure && this.#abort?.signal.aborted) return this.#failure();
    const gaveUpBeforeBegin = !this.#held.begun && hasCode(error, 'STATEMENT_TIMEOUT', 'ABORTED');
    if (!this.#held.inTransaction && !gaveUpBeforeBegin) this.fail(error);
    return error;
  }

  #cancellable<Given extends Limits>(given: Given): Given {
    if (!this.#abort) return given;
    const { signal } = this.#abort;
    return { ...given, signal: given.signal ? AbortSignal.any([given.signal, signal]) : signal };
  }

  async #undo(shareReads: boolean): Promise<void> {
    if (this.#isReleased) return;
    await this.#held.rollback();
    await this.cacheUnit.abandon(shareReads);
    this.#release();
  }

  #release(): void {
    this.#isReleased = true;
    this.#held.release();
    this.#countOut?.();
    this.sessionCache = undefined;
  }
}
