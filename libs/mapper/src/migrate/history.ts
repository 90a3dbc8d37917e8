import type { Connection, SqlValue } from '../driver/driver.js';
import { TybatisError } from '../base/tybatis-error.js';
import type { Dialect } from '../sql/dialect.js';
import type { MigrationFile } from './migration-files.js';

export const historyTable = 'tybatis_migrations';

export interface HistoryRow {
  readonly version: number;
  readonly name: string;
  /** Of the file once it is applied, and until then of the statements that are done. */
  readonly checksum: string;
  readonly statementsDone: number;
  /** Undefined while the migration is unfinished. */
  readonly appliedAt: Date | undefined;
  readonly failure: string | undefined;
}

type Executor = Pick<Connection, 'execute'>;
type Cells = [number, string, string, number, string | null, string | null];

const longestFailure = 1000;

export async function rowsOf(
  connection: Executor,
  sql: string,
  ...values: SqlValue[]
): Promise<readonly (readonly unknown[])[]> {
  return (await connection.execute({ sql, values })).resultSets[0]?.rows ?? [];
}

/** The table in which a database remembers its migrations. */
export class History {
  /** The database's name, where a migration can move to another. */
  readonly database: string | undefined;
  readonly #connection: Executor;
  readonly #dialect: Dialect;
  readonly #table: string;

  static async on(connection: Executor, dialect: Dialect): Promise<History> {
    const { currentDatabase } = dialect.migrations;
    if (currentDatabase === undefined) return new History(connection, dialect, undefined);
    const database = (await rowsOf(connection, currentDatabase))[0]?.[0];
    if (typeof database !== 'string') throw new TybatisError('INVALID_CONFIG', 'the URL names no database to migrate');
    return new History(connection, dialect, database);
  }

  private constructor(connection: Executor, dialect: Dialect, database: string | undefined) {
    this.database = database;
    this.#connection = connection;
    this.#dialect = dialect;
    this.#table = database === undefined ? historyTable : `${dialect.quoteName(database)}.${historyTable}`;
  }

  /** The same table, reached another way. */
  through(connection: Executor): History {
    return new History(connection, this.#dialect, this.database);
  }

  async create(): Promise<void> {
    if (await this.#exists()) return;
    const columns = `version bigint not null primary key, name varchar(255) not null, checksum char(64) not null,
      statements_done int not null, applied_at varchar(24), failure text`;
    const options = this.#dialect.migrations.tableOptions;
    await rowsOf(this.#connection, `create table if not exists ${this.#table} (${columns}) ${options}`);
  }

  async read(): Promise<HistoryRow[]> {
    return (await this.#exists()) ? this.#select('order by version') : [];
  }

  async find(version: number): Promise<HistoryRow | undefined> {
    return (await this.#select('where version = ?', version))[0];
  }

  async recordProgress(file: MigrationFile, statementsDone: number, checksum: string): Promise<void> {
    await this.#replace(file, checksum, statementsDone, null);
  }

  async recordApplied(file: MigrationFile, statementsDone: number): Promise<void> {
    await this.#replace(file, file.checksum, statementsDone, new Date().toISOString());
  }

  async recordFailure({ version }: MigrationFile, failure: string): Promise<void> {
    const sql = `update ${this.#table} set failure = ? where version = ?`;
    await rowsOf(this.#connection, sql, failure.slice(0, longestFailure), version);
  }

  async forget({ version }: MigrationFile): Promise<void> {
    await rowsOf(this.#connection, `delete from ${this.#table} where version = ?`, version);
  }

  async #replace(
    { version, name }: MigrationFile,
    checksum: string,
    done: number,
    appliedAt: string | null,
  ): Promise<void> {
    const values = [name, checksum, done, appliedAt, version];
    const changes = 'name = ?, checksum = ?, statements_done = ?, applied_at = ?, failure = null';
    const update = { sql: `update ${this.#table} set ${changes} where version = ?`, values };
    if ((await this.#connection.execute(update)).affectedRows > 0 || (await this.find(version))) return;
    const sql = `insert into ${this.#table} (name, checksum, statements_done, applied_at, version) values (?, ?, ?, ?, ?)`;
    await rowsOf(this.#connection, sql, ...values);
  }

  async #select(clause: string, ...values: SqlValue[]): Promise<HistoryRow[]> {
    const sql = `select version, name, checksum, statements_done, applied_at, failure from ${this.#table} ${clause}`;
    const rows = (await rowsOf(this.#connection, sql, ...values)) as readonly Cells[];
    return rows.map(([version, name, checksum, statementsDone, appliedAt, failure]) => ({
      ...{ version, name, checksum, statementsDone },
      appliedAt: appliedAt === null ? undefined : new Date(appliedAt),
      failure: failure ?? undefined,
    }));
  }

  async #exists(): Promise<boolean> {
    return (await rowsOf(this.#connection, this.#dialect.migrations.findTable, historyTable)).length > 0;
  }
}
