import type { Cancellation } from 'tybatis/extend';
import type Database from 'libsql';
import AsyncDatabase from 'libsql/promise';
import { narrowIntegers } from './columns.js';
import { isBusy } from './errors.js';

/** libsql fetches this many rows at a time. */
const chunkRows = 100;

/** Stops what runs on the connection, at its next step. */
export function interrupt(database: Database.Database): void {
  // Both of libsql's classes have it, but only this one declares it.
  AsyncDatabase.prototype.interrupt.call(database);
}

export function givesRows(statement: Database.Statement): boolean {
  return statement.columns().length > 0;
}

export function withArrayRows(statement: Database.Statement): Database.Statement {
  return givesRows(statement) ? statement.raw(true) : statement;
}

/** Reads a statement's rows. A statement left halfway keeps its snapshot and locks, so `close` must follow. */
export class RowReader {
  readonly statement: Database.Statement;
  readonly #database: Database.Database;
  readonly #parameters: unknown[];
  readonly #rows: Iterator<unknown>;
  #next: IteratorResult<unknown> | undefined;

  /** `rows` is given when the statement has been started elsewhere. */
  constructor(
    database: Database.Database,
    statement: Database.Statement,
    parameters: unknown[],
    rows: Iterator<unknown> = statement.iterate(parameters),
  ) {
    this.statement = statement;
    this.#parameters = parameters;
    this.#rows = rows;
    this.#database = database;
    try {
      this.#next = rows.next();
    } catch (error) {
      // A statement that found the database busy still counts as running, and would keep later writes from committing.
      if (isBusy(error)) this.#end();
      throw error;
    }
  }

  read(most: number, cancellation?: Cancellation): unknown[][] {
    const rows: unknown[][] = [];
    while (this.#next && !this.#next.done && rows.length < most) {
      if (rows.length % chunkRows === 0) cancellation?.throwIfCancelled();
      rows.push(narrowIntegers(this.#next.value as unknown[]));
      // A step that throws has ended the statement.
      this.#next = undefined;
      this.#next = this.#rows.next();
    }
    return rows;
  }

  close(): void {
    if (!this.#next || this.#next.done) return;
    this.#next = undefined;
    this.#end();
  }

  /** libsql has no reset. But `get` does one after its step, and the interrupt keeps that step from doing any work. */
  #end(): void {
    try {
      interrupt(this.#database);
      this.statement.get(this.#parameters);
    } catch {
      // A statement that fails has ended too.
    }
  }
}
