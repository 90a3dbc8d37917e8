import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  bufferedStream,
  checkValueCount,
  executeEach,
  messageOf,
  TybatisError,
  utc,
  type BeginOptions,
  type Cancellation,
  type Column,
  type Link,
  type Logger,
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
import type { WriteLock } from './write-lock.js';
import { unzonedSql } from './zoned-clock.js';

/** What the links to one database share. */
export interface LinkContext {
  readonly settings: Settings;
  readonly file: DatabaseFile;
  readonly lock: WriteLock;
  readonly plan: Planner;
  readonly columnsOf: (statement: Database.Statement) => readonly Column[];
  callsSinceTurn: number;
  hasWarnedOfClock: boolean;
}

const streamedRows = 500;
/** Awaiting a call does not turn the event loop, and only a turn frees libsql's native objects, or runs a timer. */
const callsPerTurn = 200;

export class SqliteLink implements Link {
  readonly #database: Database.Database;
  readonly #context: LinkContext;
  readonly #runner: Runner;
  #cursor: RowReader | undefined;
  #isReadOnly = false;
  #isTainted = false;
  #isClosed = false;

  static async open(context: LinkContext, logger: Logger): Promise<SqliteLink> {
    const { path } = context.settings;
    let database: Database.Database | undefined;
    try {
      const opened = (database = new Database(context.file.prepare()));
      opened.defaultSafeIntegers(true);
      const pragmas = `pragma journal_mode = wal; pragma foreign_keys = on; pragma synchronous = ${path ? 'full' : 'off'}`;
      // Opening must not queue behind this process's writers, only wait for another process that sets the file up.
      await context.lock.whileBusy(() => opened.exec(pragmas));
      const link = new SqliteLink(opened, context);
      await context.lock.whileBusy(() => link.#warnOfClock(logger));
      return link;
    } catch (cause) {
      database?.close();
      throw new TybatisError('CONNECTION_FAILED', `cannot open ${path ?? ':memory:'}: ${messageOf(cause)}`, { cause });
    }
  }

  private constructor(database: Database.Database, context: LinkContext) {
    this.#database = database;
    this.#context = context;
    this.#runner = new Runner(database, context.columnsOf, context.settings.zone);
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
    if ((this.#context.callsSinceTurn += 1) >= callsPerTurn) await this.#turn();
    return executeEach(statements, request.values, (plan, values) =>
      this.#guarded(() => this.#run(plan, values, request.wantsKeys === true, cancellation), values, cancellation),
    );
  }

  async stream(request: SqlRequest, cancellation: Cancellation | undefined): Promise<RowStream> {
    const { values } = request;
    const { statements, placeholders } = this.#context.plan(request);
    const [plan, second] = statements;
    if (second || plan.kind !== 'read' || plan.verb === 'explain')
      return bufferedStream(await this.execute(request, cancellation));
    checkValueCount(placeholders, values);
    return this.#guarded(
      async () => {
        const parameters = parametersOf(plan, values, this.#context.settings.zone);
        const reader = await this.#context.lock.whileBusy(
          () => this.#checked().start(plan, parameters, values, cancellation),
          cancellation,
        );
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
      this.#runner.refreshSchema();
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
      if (this.#database.inTransaction) this.#database.exec('rollback');
      // A log that still held pages would be played over a backup that is copied in. It never waits for others.
      this.#database.exec('pragma locking_mode = normal; pragma wal_checkpoint(truncate)');
    } catch {
      // The next connection recovers whatever is left.
    }
    this.#cursor = undefined;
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
    if (plan.kind === 'read') {
      return this.#context.lock.whileBusy(
        () => this.#checked().read(plan, parameters, values, cancellation),
        cancellation,
      );
    }
    if (this.#isReadOnly && !['savepoint', 'release', 'rollback'].includes(plan.verb)) {
      throw new TybatisError('READ_ONLY', 'a read-only transaction cannot write');
    }
    this.#isTainted ||= plan.changesSession;
    if (plan.kind === 'other') {
      const run = (): SqlOutcome => this.#runner.other(plan, parameters);
      return this.inTransaction ? run() : this.#locked(run, cancellation);
    }
    const write = (): Promise<SqlOutcome> => this.#runner.write(plan, parameters, values, wantsKeys, cancellation);
    if (this.inTransaction) return write();
    // In a transaction of its own, so that a write that is cancelled or refused afterwards leaves nothing.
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

  async #turn(): Promise<void> {
    this.#context.callsSinceTurn = 0;
    await nextTurn();
  }

  #warnOfClock(logger: Logger): void {
    if (this.#context.settings.zone === utc || this.#context.hasWarnedOfClock) return;
    const names = this.#runner.all(unzonedSql, []).flat();
    this.#context.hasWarnedOfClock = names.length > 0;
    if (names.length > 0)
      logger.warn({ names }, "in SQLite's triggers and views the current time is UTC, whatever the timezone option");
  }

  #checked(): Runner {
    this.#checkOpen();
    return this.#runner;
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
