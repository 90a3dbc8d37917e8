import {
  outcomeOf,
  type Cancellation,
  type Column,
  type InsertShape,
  type SqlOutcome,
  type SqlValue,
} from 'tybatis/extend';
import type Database from 'libsql';
import { LRUCache } from 'lru-cache';
import { certainKeys, keyColumnSql, type KeyColumn } from './generated-keys.js';
import { Interruptible } from './interruptible.js';
import type { Plan } from './plans.js';
import { givesRows, RowReader, withArrayRows } from './row-reader.js';

const mostPreparedStatements = 128;

/** Runs single statements on one connection. It knows nothing of locks or transactions. */
export class Runner {
  readonly #database: Database.Database;
  readonly #columnsOf: (statement: Database.Statement) => readonly Column[];
  readonly #prepared = new LRUCache<string, Database.Statement>({ max: mostPreparedStatements });
  readonly #interruptible: Interruptible;

  constructor(database: Database.Database, columnsOf: (statement: Database.Statement) => readonly Column[]) {
    this.#database = database;
    this.#columnsOf = columnsOf;
    this.#interruptible = new Interruptible(database);
  }

  /** Runs a statement up to its first row. Only then are its columns final, should the schema have changed. */
  async start(sql: string, parameters: unknown[], cancellation: Cancellation | undefined): Promise<RowReader> {
    if (cancellation) return this.#interruptible.start(sql, parameters, cancellation);
    return new RowReader(this.#prepare(sql), parameters);
  }

  async read({ sql }: Plan, parameters: unknown[], cancellation: Cancellation | undefined): Promise<SqlOutcome> {
    const reader = await this.start(sql, parameters, cancellation);
    try {
      const rows = reader.read(Infinity, cancellation);
      return outcomeOf([{ columns: this.#columnsOf(reader.statement), rows }], 0);
    } finally {
      reader.close();
    }
  }

  /** `values` are given when keys are wanted. */
  async write(
    { sql, insert }: Plan,
    parameters: unknown[],
    values: readonly SqlValue[] | undefined,
    cancellation: Cancellation | undefined,
  ): Promise<SqlOutcome> {
    const statement = this.#prepare(sql);
    const rowsOf = async (text: string): Promise<unknown[][]> =>
      (await this.start(text, parameters, cancellation)).read(Infinity);
    if (givesRows(statement)) {
      const rows = await rowsOf(sql);
      return outcomeOf([{ columns: this.#columnsOf(statement), rows }], rows.length);
    }
    const key = values && insert ? this.#keyColumn(insert) : undefined;
    if (values && insert && key) {
      const returned = (await rowsOf(`${sql}\nreturning "${key.name.replaceAll('"', '""')}"`)).flat();
      return outcomeOf([], returned.length, certainKeys(insert, key, values, returned as (number | string)[]));
    }
    if (!cancellation) return outcomeOf([], statement.run(parameters).changes);
    await rowsOf(sql);
    return outcomeOf([], Number(this.#all('select changes()', [])[0]?.[0]));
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
    const rows = new RowReader(statement.raw(true), parameters).read(Infinity);
    return outcomeOf([{ columns: this.#columnsOf(statement), rows }], 0);
  }

  /** Ends a statement that is running on another thread, and lets go of the prepared ones. */
  async stop(): Promise<void> {
    await this.#interruptible.stop();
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
    if (!statement) this.#prepared.set(sql, (statement = withArrayRows(this.#database.prepare(sql))));
    return statement;
  }
}
