import { TybatisError, type Cancellation } from 'tybatis/extend';
import type Database from 'libsql';
import AsyncDatabase from 'libsql/promise';
import { interrupt, RowReader, withArrayRows } from './row-reader.js';

const interruptIntervalMs = 10;

/**
 * Starts statements on another thread, where they can be interrupted. That covers all of a write, a sort or an
 * aggregate, since SQLite does those before it gives a first row.
 */
export class Interruptible {
  readonly #database: Database.Database;
  #starting: Promise<RowReader> | undefined;
  #isStopped = false;

  constructor(database: Database.Database) {
    this.#database = database;
  }

  async start(sql: string, parameters: unknown[], cancellation: Cancellation): Promise<RowReader> {
    cancellation.throwIfCancelled();
    this.#starting = this.#start(sql, parameters);
    cancellation.onCancel = (): void => void this.#interrupt();
    try {
      const reader = await this.#starting;
      if (!this.#isStopped) return reader;
      reader.close();
    } finally {
      this.#starting = cancellation.onCancel = undefined;
    }
    throw new TybatisError('CLOSED', 'the datasource is closed');
  }

  stop(): Promise<void> {
    this.#isStopped = true;
    return this.#interrupt();
  }

  async #start(sql: string, parameters: unknown[]): Promise<RowReader> {
    // libsql's two Database classes wrap the same kind of connection, and only this one's statements leave the thread.
    const statement = (await AsyncDatabase.prototype.prepare.call(this.#database, sql)) as Database.Statement;
    const rows = await Promise.resolve(withArrayRows(statement).iterate(parameters));
    return new RowReader(this.#database, statement, parameters, rows);
  }

  /** An interrupt that comes before the statement has begun does nothing, so it is repeated. */
  async #interrupt(): Promise<void> {
    if (!this.#starting) return;
    const timer = setInterval(() => interrupt(this.#database), interruptIntervalMs);
    await Promise.allSettled([this.#starting]);
    clearInterval(timer);
  }
}
