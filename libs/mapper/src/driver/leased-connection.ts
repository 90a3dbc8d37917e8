import { TybatisError } from '../base/tybatis-error.js';
import { Cancellation } from './cancellation.js';
import type { BeginOptions, Column, Connection, Limits, RowStream, SqlOutcome, SqlRequest } from './driver.js';
import type { Link } from './link.js';
import type { Pool } from './pool.js';

function ignore(): void {
  // The caller that started the work is told of its failure.
}

/** One borrower's handle on a link: one call at a time, nothing after release, and nothing outside a begun transaction. */
export class LeasedConnection implements Connection {
  readonly #link: Link;
  readonly #pool: Pool;
  readonly #onReleased: (() => void) | undefined;
  #isReleased = false;
  #isBusy = false;
  #hasBegun = false;
  #isReadOnly = false;
  #openStream: RowStream | undefined;
  /** The error with which the database ended the transaction. */
  #endedBy: unknown;

  static async from(pool: Pool, limits: Limits = {}, onReleased?: () => void): Promise<Connection> {
    const cancellation = Cancellation.of(limits);
    try {
      const link = await pool.acquire(cancellation);
      return new LeasedConnection(link, pool, onReleased);
    } finally {
      cancellation?.dispose();
    }
  }

  private constructor(link: Link, pool: Pool, onReleased: (() => void) | undefined) {
    this.#link = link;
    this.#pool = pool;
    this.#onReleased = onReleased;
  }

  get inTransaction(): boolean {
    return !this.#isReleased && this.#link.inTransaction;
  }

  get failure(): Error | undefined {
    return this.#link.failure;
  }

  async execute(request: SqlRequest): Promise<SqlOutcome> {
    this.#enterStatement();
    const cancellation = Cancellation.of(request);
    try {
      return await this.#link.execute(request, cancellation);
    } catch (error) {
      throw this.#noted(error);
    } finally {
      cancellation?.dispose();
      this.#leave();
    }
  }

  async stream(request: SqlRequest): Promise<RowStream> {
    this.#enterStatement();
    const cancellation = Cancellation.of(request);
    const finish = (): void => {
      cancellation?.dispose();
      this.#openStream = undefined;
      this.#leave();
    };
    try {
      this.#openStream = this.#closingAtItsEnd(await this.#link.stream(request, cancellation), finish);
    } catch (error) {
      finish();
      throw this.#noted(error);
    }
    const stream = this.#openStream;
    if (this.#isReleased) void stream.close();
    return stream;
  }

  describe(sql: string): Promise<readonly Column[]> {
    return this.#alone(() => this.#link.describe(sql));
  }

  begin(options: BeginOptions, limits?: Limits): Promise<void> {
    return this.#alone(async (cancellation) => {
      if (this.#link.inTransaction) throw new TybatisError('TRANSACTION_FORBIDDEN', 'a transaction is already open');
      await this.#link.begin(options, cancellation).catch((error: unknown) => {
        throw this.#noted(error);
      });
      this.#hasBegun = true;
      this.#isReadOnly = options.readOnly === true;
      this.#endedBy = undefined;
    }, limits);
  }

  commit(limits?: Limits): Promise<void> {
    return this.#alone(async (cancellation) => {
      if (this.#isCutShort() && (this.#endedBy !== undefined || !this.#link.isAlive)) throw this.#endedError();
      if (this.#link.inTransaction) {
        await this.#link.commit(cancellation).catch((error: unknown) => {
          throw this.#noted(error);
        });
      }
      this.#hasBegun = false;
    }, limits);
  }

  async rollback(): Promise<void> {
    if (this.#openStream) await this.#openStream.close();
    await this.#alone(async () => {
      if (this.#link.inTransaction) await this.#link.rollback();
      this.#hasBegun = false;
    });
  }

  release(): void {
    if (this.#isReleased) return;
    this.#isReleased = true;
    if (this.#isBusy) void this.#openStream?.close();
    else this.#giveBack();
  }

  #closingAtItsEnd(source: RowStream, finish: () => void): RowStream {
    let closing: Promise<void> | undefined;
    let isExhausted = false;
    const close = (): Promise<void> => (closing ??= source.close().catch(ignore).then(finish));
    const read: RowStream['read'] = async () => {
      if (isExhausted) return undefined;
      if (closing) throw new TybatisError('CLOSED', 'the cursor was closed before its last row');
      try {
        const rows = await source.read();
        isExhausted = rows === undefined;
        if (isExhausted) await close();
        return rows;
      } catch (error) {
        await close();
        throw this.#noted(error);
      }
    };
    return { columns: source.columns, read, close };
  }

  async #alone<Result>(
    work: (cancellation: Cancellation | undefined) => Promise<Result>,
    limits?: Limits,
  ): Promise<Result> {
    this.#checkFree();
    const cancellation = limits && Cancellation.of(limits);
    this.#isBusy = true;
    try {
      return await work(cancellation);
    } finally {
      cancellation?.dispose();
      this.#leave();
    }
  }

  #enterStatement(): void {
    this.#checkFree();
    if (this.#isCutShort()) throw this.#endedError();
    this.#isBusy = true;
  }

  #checkFree(): void {
    if (this.#isReleased) throw new TybatisError('CLOSED', 'the connection has been released');
    if (!this.#isBusy) return;
    const work = this.#openStream ? 'an open cursor; finish or close the cursor first' : 'another call';
    throw new TybatisError('CONNECTION_BUSY', `the connection is busy with ${work}`);
  }

  #leave(): void {
    this.#isBusy = false;
    if (this.#isReleased) this.#giveBack();
  }

  #giveBack(): void {
    this.#pool.giveBack(this.#link);
    this.#onReleased?.();
  }

  #isCutShort(): boolean {
    return this.#hasBegun && !this.#link.inTransaction;
  }

  #noted(error: unknown): unknown {
    if (this.#isCutShort()) this.#endedBy ??= error;
    if (!this.#hasBegun || !this.#isReadOnly) this.#pool.noteFailure(error);
    return error;
  }

  #endedError(): TybatisError {
    const cause = this.#endedBy ?? this.failure;
    if (!this.#link.isAlive) {
      return new TybatisError('CONNECTION_LOST', 'the connection was lost, and its transaction with it', { cause });
    }
    if (cause instanceof TybatisError && cause.code === 'DEADLOCK') {
      return new TybatisError('TRANSACTION_ROLLED_BACK', 'the database rolled the transaction back', { cause });
    }
    const why = cause === undefined ? 'a statement such as DDL committed it' : 'a statement failed';
    return new TybatisError('TRANSACTION_ENDED', `the database ended the transaction when ${why}`, { cause });
  }
}
