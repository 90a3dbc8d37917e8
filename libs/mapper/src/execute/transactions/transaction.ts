import type { CacheUnit } from '../../cache/second-level-cache.js';
import type { BeginOptions, Connection, Limits, RowStream, SqlOutcome, SqlRequest } from '../../driver/driver.js';
import type { ErrorCode } from '../../base/codes.js';
import { messageOf, TybatisError, withCallerStack } from '../../base/tybatis-error.js';
import type { Statement } from '../../model/statement.js';
import { bufferedStream } from '../../driver/outcomes.js';
import { transactionEffectsOf, type TransactionEffects } from '../../sql/transaction-effects.js';
import { watchForEnding } from './ending-watch.js';
import { warnOfForeignWrite } from './foreign-writes.js';
import { HeldConnection, ignore } from './held-connection.js';
import type { Resources } from './resources.js';
import { partIsStored, StoredPart } from './stored-part.js';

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

let transactionsMade = 0;

/** One database transaction. It sends one statement at a time, and nothing once it has failed or ended. */
export class Transaction {
  /** Higher for a transaction that was started later, on any datasource. */
  readonly serial = (transactionsMade += 1);
  readonly cacheUnit: CacheUnit;
  sessionCache: Map<string, unknown[]> | undefined;
  readonly #resources: Resources;
  readonly #isImplicit: boolean;
  readonly #abort: AbortController | undefined;
  readonly #held: HeldConnection;
  readonly #storedPart = new StoredPart();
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

  /** A deadlock undid all of it. True even when the application swallowed the error. */
  get mayBeRetried(): boolean {
    return !this.#storedPart.exists && hasCode(this.#failure?.().cause, 'DEADLOCK');
  }

  /** The error to report in place of one that would wrongly say that nothing was stored. */
  truthful(error: unknown): unknown {
    return this.#storedPart.truthful(error);
  }

  refuseIfPartlyStored(): void {
    if (this.#storedPart.exists)
      throw new TybatisError('TRANSACTION_ENDED', `the rollback is not whole: ${partIsStored}`);
  }

  refuseIfOver(): void {
    if (this.#failure) throw this.truthful(this.#failure());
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
    return this.read({ sql, values: [], ...this.#resources.ownLimits });
  }

  async write(statement: Statement, given: SqlRequest): Promise<SqlOutcome> {
    warnOfForeignWrite(this.#resources, statement, this);
    // The caller asked for one statement, so its limits hold for the COMMIT that is added.
    if (this.#isImplicit) this.#commitLimits = given;
    this.#hasWritten = true;
    this.#runningWrites += 1;
    this.clearSessionCache();
    try {
      return await this.#use(given, (connection, request) =>
        this.cacheUnit.write(statement, request.sql, connection, () => this.#sendWrite(connection, request)),
      );
    } finally {
      this.#runningWrites -= 1;
      this.clearSessionCache();
    }
  }

  stream(given: SqlRequest): Promise<RowStream> {
    return this.#use(given, async (connection, request) => {
      const stream = await this.#openCursor(connection, request);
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
        return await read(await this.#openCursor(connection, request));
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
      throw withCallerStack(this.truthful(error));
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

  async #sendWrite(connection: Connection, request: SqlRequest): Promise<SqlOutcome> {
    const effects = transactionEffectsOf(request.sql, this.#resources.env.dialect);
    if (effects) return await this.#sendWatched(connection, request, effects);
    const outcome = await this.#held.execute(connection, request);
    this.#storedPart.noteWrite();
    return outcome;
  }

  async #openCursor(connection: Connection, request: SqlRequest): Promise<RowStream> {
    const effects = transactionEffectsOf(request.sql, this.#resources.env.dialect);
    if (!effects) return await this.#held.openCursor(connection, request);
    return bufferedStream(await this.#sendWatched(connection, request, effects));
  }

  /** Sends SQL that can end the transaction, as DDL or a procedure can. The transaction goes on only if nothing is lost. */
  async #sendWatched(connection: Connection, request: SqlRequest, effects: TransactionEffects): Promise<SqlOutcome> {
    const endingOf = await watchForEnding(connection, effects, this.#resources);
    const outcome = await connection.execute(request).catch(async (error: unknown) => {
      const ending = await endingOf(true);
      if (!ending) throw error;
      this.#storedPart.noteEnding(ending, effects.mayWrite);
      this.fail(error);
      throw error;
    });
    const ending = await endingOf(false);
    this.#held.noteStatus();
    const loss = ending && this.#storedPart.noteEnding(ending, effects.mayWrite);
    if (loss) {
      this.fail(loss);
      throw loss;
    }
    // A procedure that began a transaction of its own may have left writes in it.
    if (connection.inTransaction) this.#storedPart.noteWrite();
    return outcome;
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
      const cause = this.#held.begun.failure;
      const reason = cause ? `its connection was lost: ${cause.message}` : 'the database ended it';
      this.fail(new TybatisError('CONNECTION_LOST', reason, { cause }));
    }
    if (this.#failure) throw this.truthful(this.#failure());
  }

  #noteFailure(error: unknown): unknown {
    if (this.#failure && this.#abort?.signal.aborted && !this.#isCauseOfFailure(error))
      return this.truthful(this.#failure());
    const gaveUpBeforeBegin = !this.#held.begun && hasCode(error, 'STATEMENT_TIMEOUT', 'ABORTED');
    if (!this.#held.inTransaction && !gaveUpBeforeBegin) this.fail(error);
    return this.#failure ? this.truthful(error) : error;
  }

  #isCauseOfFailure(error: unknown): boolean {
    return this.#failure?.().cause === error;
  }

  #cancellable<Given extends Limits>(given: Given): Given {
    if (!this.#abort) return given;
    const { signal } = this.#abort;
    return { ...given, signal: given.signal ? AbortSignal.any([given.signal, signal]) : signal };
  }

  async #undo(shareReads: boolean): Promise<void> {
    if (this.#isReleased) return;
    await this.#held.rollback();
    if (this.#storedPart.exists) {
      // An error of the application's own reaches it unchanged, so only the log can tell.
      const { env, activity } = this.#resources;
      env.logger.error({ dataSource: activity.name }, `a rollback was not whole: ${partIsStored}`);
    }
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
