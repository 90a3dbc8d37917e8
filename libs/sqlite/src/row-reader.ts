import type { Cancellation } from '@tybatis/mapper/drivers';
import type Database from 'libsql';
import { narrowIntegers } from './columns.js';

/** libsql fetches this many rows at a time. */
export const chunkRows = 100;

/** Reads a statement's rows. A statement left halfway keeps its snapshot and locks, so `close` must follow. */
export class RowReader {
  readonly #statement: Database.Statement;
  readonly #parameters: unknown[];
  readonly #rows: Iterator<unknown>;
  #isOpen = true;

  constructor(statement: Database.Statement, parameters: unknown[]) {
    this.#statement = statement;
    this.#parameters = parameters;
    this.#rows = statement.raw(true).iterate(parameters);
  }

  read(most: number, cancellation?: Cancellation): unknown[][] {
    const rows: unknown[][] = [];
    while (this.#isOpen && rows.length < most) {
      if (rows.length % chunkRows === 0) cancellation?.throwIfCancelled();
      // A step that fails has ended the statement too.
      this.#isOpen = false;
      const next = this.#rows.next();
      if (next.done) break;
      this.#isOpen = true;
      rows.push(narrowIntegers(next.value as unknown[]));
    }
    return rows;
  }

  close(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    // libsql has no reset, but `get` does one after its row.
    this.#statement.get(this.#parameters);
  }
}
