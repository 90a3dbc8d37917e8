import {
  outcomeOf,
  type Cancellation,
  type Column,
  type InsertShape,
  type SqlOutcome,
  type SqlValue,
} from '@tybatis/mapper/drivers';
import type Database from 'libsql';
import { LRUCache } from 'lru-cache';
import { certainKeys, keyColumnSql, type KeyColumn } from './generated-keys.js';
import type { Plan } from './plans.js';
import { RowReader } from './row-reader.js';

const mostPreparedStatements = 128;

function givesRows(statement: Database.Statement): boolean {
  return statement.columns().length > 0;
}

/** Runs single statements on one connection, synchronously. It knows nothing of locks or transactions. */
export class Runner {
  readonly #database: Database.Database;
  readonly #columnsOf: (statement: Database.Statement) => readonly Column[];
  readonly #prepared = new LRUCache<string, Database.Statement>({ max: mostPreparedStatements });

  constructor(database: Database.Database, columnsOf: (statement: Database.Statement) => readonly Column[]) {
    this.#database = database;
    this.#columnsOf = columnsOf;
  }

  read({ sql }: Plan, parameters: unknown[], cancellation: Cancellation | undefined): SqlOutcome {
    const statement = this.#prepare(sql);
    const reader = new RowReader(statement, parameters);
    try {
      const rows = reader.read(Infinity, cancellation);
      cancellation?.throwIfCancelled();
      return outcomeOf([{ columns: this.#columnsOf(statement), rows }], 0);
    } finally {
      reader.close();
    }
  }

  write({ sql, insert }: Plan, parameters: unknown[], values: readonly SqlValue[], wantsKeys: boolean): SqlOutcome {
    const statement = this.#prepare(sql);
    if (givesRows(statement)) {
      const rows = new RowReader(statement, parameters).read(Infinity);
      return outcomeOf([{ columns: this.#columnsOf(statement), rows }], rows.length);
    }
    const key = wantsKeys && insert ? this.#keyColumn(insert) : undefined;
    if (!insert || !key) return outcomeOf([], statement.run(parameters).changes);
    const returned = this.#all(`${sql}\nreturning "${key.name.replaceAll('"', '""')}"`, parameters).flat();
    return outcomeOf([], returned.length, certainKeys(insert, key, values, returned as (number | string)[]));
  }

  /** Never cached, since a PRAGMA acts when it is prepared. */
  other({ sql, verb }: Plan, parameters: unknown[]): SqlOutcome {
    if (verb !== 'pragma' && parameters.length === 0) {
      // Unlike a prepared statement, this leaves nothing running when the database is busy.
      this.#database.exec(sql);
      return outcomeOf([], 0);
    }
    const statement = this.#database.prepare(sql);
    if (!givesRows(statement)) {
      statement.run(parameters);
      return outcomeOf([], 0);
    }
    const rows = new RowReader(statement, parameters).read(Infinity);
    return outcomeOf([{ columns: this.#columnsOf(statement), rows }], 0);
  }

  clear(): void {
    this.#prepared.clear();
  }

  #keyColumn({ tablePath }: InsertShape): KeyColumn | undefined {
    const [row] = this.#all(keyColumnSql, [tablePath.at(-1), tablePath.at(-2) ?? null]);
    return row && { name: row[0] as string, position: row[1] as number };
  }

  #all(sql: string, parameters: unknown[]): unknown[][] {
    return new RowReader(this.#prepare(sql), parameters).read(Infinity);
  }

  #prepare(sql: string): Database.Statement {
    let statement = this.#prepared.get(sql);
    if (!statement) this.#prepared.set(sql, (statement = this.#database.prepare(sql)));
    return statement;
  }
}
