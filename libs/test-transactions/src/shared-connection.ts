import type { Connection, Dialect } from '@tybatis/mapper/tooling';
import { TybatisError, type DataSource } from 'tybatis/extend';
import { Journal } from './journal.js';
import { Turns } from './turns.js';

interface Begun {
  readonly connection: Connection;
  readonly journal: Journal;
}

/** The one real connection of a test to one database. It never commits. */
export class SharedConnection {
  readonly dialect: Dialect;
  readonly #dataSource: DataSource;
  readonly #turns = new Turns();
  readonly #afterEnd: (() => Promise<void>)[] = [];
  #begun: Begun | undefined;
  #hasEnded = false;

  constructor(dataSource: DataSource) {
    this.dialect = dataSource.sqlDialect;
    this.#dataSource = dataSource;
  }

  /** Why the test cannot be trusted, if so. */
  get loss(): TybatisError | undefined {
    return this.#begun?.journal.loss;
  }

  /** Runs the task when it is the transaction's turn. */
  use<Result>(transaction: object | undefined, task: (begun: Begun) => Promise<Result>): Promise<Result> {
    return this.#turns.take(transaction, async () => await task(await this.#begin()));
  }

  leave(transaction: object): void {
    this.#turns.leave(transaction);
  }

  /** The connection must outlast a factory that closes during the test, since others may be using it. */
  async close(dataSource: DataSource, close: () => Promise<void>): Promise<void> {
    if (dataSource === this.#dataSource && !this.#hasEnded) this.#afterEnd.push(close);
    else await close();
  }

  /** Rolls back. A connection that cannot is lost, and the server rolls back for it. */
  async end(): Promise<void> {
    await this.#turns.take(undefined, async () => {
      this.#hasEnded = true;
      await this.#begun?.connection.rollback().catch(() => undefined);
      this.#begun?.connection.release();
    });
    await Promise.allSettled(this.#afterEnd.map((close) => close()));
  }

  /** Only at the first statement, so that a test which sends none needs no database. */
  async #begin(): Promise<Begun> {
    if (this.#hasEnded) {
      throw new TybatisError('TRANSACTION_ENDED', 'the test that made this call has ended; await the call in the test');
    }
    if (this.#begun) return this.#begun;
    const connection = await this.#dataSource.acquire('primary');
    await connection.begin({}).catch((error: unknown) => {
      connection.release();
      throw error;
    });
    return (this.#begun = { connection, journal: new Journal(connection, this.#dataSource) });
  }
}
