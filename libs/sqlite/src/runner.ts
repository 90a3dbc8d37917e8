import {
  outcomeOf,
  sqliteDialect,
  type Cancellation,
  type Column,
  type InsertShape,
  type SqlOutcome,
  type SqlValue,
  type TimeZone,
} from 'tybatis/extend';
import type Database from 'libsql';
import { LRUCache } from 'lru-cache';
import { kindOf } from './columns.js';
import { withDecimalCasts } from './decimals.js';
import { certainKeys, keyColumnSql, type KeyColumn } from './generated-keys.js';
import { Interruptible } from './interruptible.js';
import type { Plan } from './plans.js';
import { givesRows, RowReader, withArrayRows } from './row-reader.js';
import { refuseRounding, wideNumbersIn, type WideNumber } from './wide-numbers.js';
import { defaultsSql, withZonedClock } from './zoned-clock.js';

const mostPreparedStatements = 128;

/** Runs single statements on one connection. It knows nothing of locks or transactions. */
export class Runner {
  readonly #database: Database.Database;
  readonly #columnsOf: (statement: Database.Statement) => readonly Column[];
  readonly #prepared = new LRUCache<string, Database.Statement>({ max: mostPreparedStatements });
  readonly #interruptible: Interruptible;
  readonly #zone: TimeZone;

  constructor(
    database: Database.Database,
    columnsOf: (statement: Database.Statement) => readonly Column[],
    zone: TimeZone,
  ) {
    this.#database = database;
    this.#columnsOf = columnsOf;
    this.#zone = zone;
    this.#interruptible = new Interruptible(database);
  }

  /** Runs a statement up to its first row. Only then are its columns final, should the schema have changed. */
  start(
    plan: Plan,
    parameters: unknown[],
    values: readonly SqlValue[],
    cancellation: Cancellation | undefined,
  ): Promise<RowReader> {
    return this.#start(this.#textOf(plan, values), parameters, cancellation);
  }

  async read(
    plan: Plan,
    parameters: unknown[],
    values: readonly SqlValue[],
    cancellation: Cancellation | undefined,
  ): Promise<SqlOutcome> {
    if (plan.verb === 'explain') return this.#explain(plan, parameters);
    const reader = await this.start(plan, parameters, values, cancellation);
    try {
      const rows = reader.read(Infinity, cancellation);
      return outcomeOf([{ columns: this.#columnsOf(reader.statement), rows }], 0);
    } finally {
      reader.close();
    }
  }

  /** Only inside a transaction. */
  async write(
    plan: Plan,
    parameters: unknown[],
    values: readonly SqlValue[],
    wantsKeys: boolean,
    cancellation: Cancellation | undefined,
  ): Promise<SqlOutcome> {
    const { insert } = plan;
    const sql = this.#textOf(plan, values);
    const statement = this.#prepare(sql);
    const rowsOf = async (text: string): Promise<unknown[][]> =>
      (await this.#start(text, parameters, cancellation)).read(Infinity);
    const isReturning = givesRows(statement);
    const returning = (items: string): string => `${sql}\n${isReturning ? ',' : 'returning'} ${items}`;
    const wide = plan.verb === 'delete' ? [] : wideNumbersIn(parameters);
    if (wide.length > 0) await this.#rehearse(returning('*'), wide, rowsOf);
    const key = wantsKeys && insert ? this.#keyColumn(insert) : undefined;
    if (key ?? isReturning) {
      const reader = await this.#start(
        key ? returning(sqliteDialect.quoteName(key.name)) : sql,
        parameters,
        cancellation,
      );
      const rows = reader.read(Infinity);
      const keys =
        key &&
        insert &&
        certainKeys(
          insert,
          key,
          values,
          rows.map((row) => row.pop() as number | string),
        );
      const resultSets = isReturning
        ? [{ columns: this.#columnsOf(key ? this.#database.prepare(sql) : reader.statement), rows }]
        : [];
      return outcomeOf(resultSets, rows.length, keys);
    }
    if (!cancellation) return outcomeOf([], statement.run(parameters).changes);
    await rowsOf(sql);
    return outcomeOf([], Number(this.all('select changes()', [])[0]?.[0]));
  }

  /** Never cached, since a PRAGMA acts when it is prepared. */
  other({ sql, verb }: Plan, parameters: unknown[]): SqlOutcome {
    if (verb !== 'pragma' && parameters.length === 0) {
      this.#database.exec(sql);
      return outcomeOf([], 0);
    }
    // `run` takes one step only, and some pragmas, such as incremental_vacuum, commit after many.
    const statement = withArrayRows(this.#database.prepare(sql));
    const rows = new RowReader(this.#database, statement, parameters).read(Infinity);
    return outcomeOf(givesRows(statement) ? [{ columns: this.#columnsOf(statement), rows }] : [], 0);
  }

  all(sql: string, parameters: unknown[]): unknown[][] {
    return new RowReader(this.#database, this.#prepare(sql), parameters).read(Infinity);
  }

  /** Preparing trusts the schema as this connection last saw it, and only running checks that. */
  refreshSchema(): void {
    this.#database.exec('select 1 from sqlite_schema limit 0');
  }

  /** Ends a statement that is running on another thread, and lets go of the prepared ones. */
  async stop(): Promise<void> {
    await this.#interruptible.stop();
    this.#prepared.clear();
  }

  async #start(sql: string, parameters: unknown[], cancellation: Cancellation | undefined): Promise<RowReader> {
    if (cancellation) return this.#interruptible.start(sql, parameters, cancellation);
    return new RowReader(this.#database, this.#prepare(sql), parameters);
  }

  /** An EXPLAIN runs nothing, so it never notices a new index, nor ends by itself. */
  #explain({ sql }: Plan, parameters: unknown[]): SqlOutcome {
    this.refreshSchema();
    const statement = this.#database.prepare(sql).raw(true);
    const rows = new RowReader(this.#database, statement, parameters).read(Infinity);
    // `get` resets it. Until then the connection would keep its snapshot.
    statement.get(parameters);
    return outcomeOf([{ columns: this.#columnsOf(statement), rows }], 0);
  }

  /** Only SQLite knows which column a value ends in, so the write is tried, looked at and undone. */
  async #rehearse(
    sql: string,
    wide: readonly WideNumber[],
    rowsOf: (sql: string) => Promise<unknown[][]>,
  ): Promise<void> {
    let definitions;
    try {
      definitions = this.#database.prepare(sql).columns();
    } catch {
      // A virtual table has no RETURNING, and no types either.
      return;
    }
    const columns = definitions.map(({ name, type }) => ({ name, type, kind: kindOf(type ?? '') }));
    this.#database.exec('savepoint tybatis_rehearsal');
    try {
      refuseRounding(wide, columns, await rowsOf(sql));
    } finally {
      if (this.#database.inTransaction) this.#database.exec('rollback to tybatis_rehearsal; release tybatis_rehearsal');
    }
  }

  #textOf({ sql, clock, insert }: Plan, values: readonly SqlValue[]): string {
    if (!clock) return withDecimalCasts(sql, values);
    const defaults = insert && clock.source ? (this.#aboutTable(defaultsSql, insert) as [string, string][]) : [];
    return withDecimalCasts(withZonedClock(sql, clock, this.#zone, insert?.columns, defaults), values);
  }

  #keyColumn(insert: InsertShape): KeyColumn | undefined {
    const [row] = this.#aboutTable(keyColumnSql, insert);
    return row && { name: row[0] as string, position: row[1] as number };
  }

  #aboutTable(sql: string, { tablePath }: InsertShape): unknown[][] {
    return this.all(sql, [tablePath.at(-1), tablePath.at(-2) ?? null]);
  }

  #prepare(sql: string): Database.Statement {
    let statement = this.#prepared.get(sql);
    if (!statement) this.#prepared.set(sql, (statement = withArrayRows(this.#database.prepare(sql))));
    return statement;
  }
}
