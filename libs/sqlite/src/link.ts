import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  bufferedStream,
  checkValueCount,
  executeEach,
  messageOf,
  TybatisError,
  type BeginOptions,
  type Cancellation,
  type Column,
  type Link,
  type RowStream,
  type SqlOutcome,
  type SqlRequest,
  type SqlValue,
} from 'tybatis/extend';
import Database from 'libsql';
import type { DatabaseFile } from './database-file.js';
import { sqliteError } from './errors.js';
import type { Settings } from './options.js';
import { parametersOf } from './parameters.js';
import type { Plan, Planner } from './plans.js';
import type { RowReader } from './row-reader.js';
import { Runner } from './runner.js';
import { WriteLock } from './write-lock.js';

/** What the links to one database share. */
export interface LinkContext {
  readonly settings: Settings;
  readonly file: DatabaseFile;
  readonly lock: WriteLock;
  readonly plan: Planner;
  readonly columnsOf: (statement: Database.Statement) => readonly Column[];
}

const streamedRows = 500;

export class SqliteLink implements Link {
  readonly #database: Database.Database;
  readonly #context: LinkContext;
  readonly #runner: Runner;
  #cursor: RowReader | undefined;
  #isReadOnly = false;
  #isTainted = false;
  #isClosed = false;

  static async open(context: LinkContext): Promise<SqliteLink> {
    const { path, lockTimeoutMs } = context.settings;
    let database: Database.Database | undefined;
    try {
      const opened = (database = new Database(context.file.prepare()));
      opened.defaultSafeIntegers(true);
      const pragmas = `pragma journal_mode = wal; pragma foreign_keys = on; pragma synchronous = ${path ? 'full' : 'off'}`;
      // Opening must not queue behind this process's writers, only wait for another process that sets the file up.
      await new WriteLock(lockTimeoutMs).take(opened, () => opened.exec(pragmas));
      return new SqliteLink(opened, context);
    } catch (cause) {
      database?.close();
      throw new TybatisError('CONNECTION_FAILED', `cannot open ${path ?? ':memory:'}: ${messageOf(cause)}`, { cause });
    }
  }

  private constructor(database: Database.Database, context: LinkContext) {
    this.#database = database;
    this.#context = context;
    this.#runner = new Runner(database, context.columnsOf);
  }

  get inTransaction(): boolean {
    return !this.#isClosed && this.#database.inTransaction;
  }

  get isAlive(): boolean {
    return !this.#isClosed;
  }

  get isReusable(): boolean {
    return !this.#isClosed && !this.#isTainted;
  }

  async execute(request: SqlRequest, cancellation: Cancellation | undefined): Promise<SqlOutcome> {
    const { statements, placeholders } = this.#context.plan(request);
    checkValueCount(placeholders, request.values);
    return executeEach(statements, request.values, (plan, values) =>
      this.#guarded(() => this.#run(plan, values, request.wantsKeys === true, cancellation), values, cancellation),
    );
  }

  async stream(request: SqlRequest, cancellation: Cancellation | undefined): Promise<RowStream> {
    const { values } = request;
    const { statements, placeholders } = this.#context.plan(request);
    const [plan, second] = statements;
    if (second || plan.kind !== 'read') return bufferedStream(await this.execute(request, cancellation));
    checkValueCount(placeholders, values);
    return this.#guarded(
      async () => {
        const parameters = parametersOf(plan, values, this.#context.settings.zone);
        const reader = await this.#runner.start(plan.sql, parameters, cancellation);
        this.#cursor = reader;
        const read: RowStream['read'] = async () => {
          await nextTurn();
          const rows = await this.#guarded(() => reader.read(streamedRows, cancellation), values, cancellation);
          return rows.length > 0 ? rows : undefined;
        };
        return {
          columns: this.#context.columnsOf(reader.statement),
          read,
          close: () => this.#guarded(() => reader.close()),
        };
      },
      values,
      cancellation,
    );
  }

  describe(sql: string): Promise<readonly Column[]> {
    return this.#guarded(() => {
      const plans = this.#context.plan({ sql }).statements.filter(({ verb }) => verb !== 'pragma');
      // Preparing trusts the schema as this connection last saw it.
      this.#database.exec('select 1 from sqlite_schema limit 0');
      const layouts = plans.map((plan) => this.#context.columnsOf(this.#database.prepare(plan.sql)));
      return layouts.find(({ length }) => length > 0) ?? [];
    });
  }

  /** A transaction takes the write lock at once: one that read first could later be refused it for good. */
  begin({ readOnly }: BeginOptions, cancellation: Cancellation | undefined): Promise<void> {
    return this.#guarded(async () => {
      this.#isReadOnly = readOnly === true;
      if (readOnly) this.#database.exec('begin');
      else await this.#beginWriting(cancellation);
    });
  }

  commit(): Promise<void> {
    return this.#guarded(() => void this.#database.exec('commit'));
  }

  async rollback(): Promise<void> {
    if (this.inTransaction) await this.#guarded(() => void this.#database.exec('rollback'));
  }

  /** libsql closes a connection only when its statements are collected, so all that it holds is let go first. */
  async close(): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    await this.#runner.stop();
    try {
      this.#cursor?.close();
      this.#database.exec(`${this.#database.inTransaction ? 'rollback;' : ''} pragma wal_checkpoint(passive)`);
    } catch {
      // The next connection recovers whatever is left.
    }
    this.#database.close();
    this.#context.lock.release(this);
  }

  async #run(
    plan: Plan,
    values: readonly SqlValue[],
    wantsKeys: boolean,
    cancellation: Cancellation | undefined,
  ): Promise<SqlOutcome> {
    const parameters = parametersOf(plan, values, this.#context.settings.zone);
    cancellation?.throwIfCancelled();
    if (plan.kind === 'read') return this.#runner.read(plan, parameters, cancellation);
    if (this.#isReadOnly && !['savepoint', 'release', 'rollback'].includes(plan.verb)) {
      throw new TybatisError('READ_ONLY', 'a read-only transaction cannot write');
    }
    this.#isTainted ||= plan.changesSession;
    if (plan.kind === 'other') {
      const run = (): SqlOutcome => this.#runner.other(plan, parameters);
      return this.inTransaction ? run() : this.#locked(run, cancellation);
    }
    const write = (): Promise<SqlOutcome> =>
      this.#runner.write(plan, parameters, wantsKeys ? values : undefined, cancellation);
    if (this.inTransaction) return write();
    // The lock is taken apart from the statement, because libsql cannot reset one that found the database busy.
    await this.#beginWriting(cancellation);
    try {
      this.#checkOpen();
      const outcome = await write();
      this.#checkOpen();
      cancellation?.throwIfCancelled();
      this.#database.exec('commit');
      return outcome;
    } finally {
      await this.rollback();
    }
  }

  async #beginWriting(cancellation: Cancellation | undefined): Promise<void> {
    await this.#locked(() => this.#database.exec('begin immediate'), cancellation);
  }

  #locked<Result>(work: () => Result, cancellation: Cancellation | undefined): Promise<Result> {
    const attempt = (): Result => {
      this.#checkOpen();
      return work();
    };
    return this.#context.lock.take(this, attempt, cancellation);
  }

  #checkOpen(): void {
    if (this.#isClosed) throw new TybatisError('CLOSED', 'the datasource is closed');
  }

  async #guarded<Result>(
    work: () => Result | Promise<Result>,
    values?: readonly SqlValue[],
    cancellation?: Cancellation,
  ): Promise<Result> {
    try {
      this.#checkOpen();
      return await work();
    } catch (error) {
      throw cancellation?.reason ?? sqliteError(error, values);
    } finally {
      if (!this.inTransaction) {
        this.#isReadOnly = false;
        this.#context.lock.release(this);
      }
    }
  }
}
