import type { Cancellation } from 'tybatis/extend';
import type Database from 'libsql';
import { narrowIntegers } from './columns.js';

/** libsql fetches this many rows at a time. */
const chunkRows = 100;

export function givesRows(statement: Database.Statement): boolean {
  return statement.columns().length > 0;
}

export function withArrayRows(statement: Database.Statement): Database.Statement {
  return givesRows(statement) ? statement.raw(true) : statement;
}

/** Reads a statement's rows. A statement left halfway keeps its snapshot and locks, so `close` must follow. */
export class RowReader {
  readonly statement: Database.Statement;
  readonly #parameters: unknown[];
  readonly #rows: Iterator<unknown>;
  #next: IteratorResult<unknown> | undefined;

  /** `rows` is given when the statement has been started elsewhere. */
  constructor(
    statement: Database.Statement,
    parameters: unknown[],
    rows: Iterator<unknown> = statement.iterate(parameters),
  ) {
    this.statement = statement;
    this.#parameters = parameters;
    this.#rows = rows;
    this.#next = rows.next();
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
    // libsql has no reset, but `get` does one after its row.
    try {
      this.statement.get(this.#parameters);
    } catch {
      // A statement that fails has ended too.
    }
  }
}
