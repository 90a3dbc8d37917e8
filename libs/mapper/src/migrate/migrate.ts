import type { Connection, DataSource } from '../driver/driver.js';
import { refuseUnknownOptions, timeoutInMs } from '../base/options.js';
import { TybatisError } from '../base/tybatis-error.js';
import { defaultLogger, type Logger } from '../base/logger.js';
import { applyInSteps } from './apply-in-steps.js';
import { applyWhole } from './apply-whole.js';
import { History, rowsOf } from './history.js';
import { isNamedLockHeld, lockWaiter, takeNamedLock, unlessLocked, type WaitFor } from './lock.js';
import { readMigrationFiles, type MigrationFile } from './migration-files.js';
import { scriptOf, type Script } from './script.js';
import { compare, refuseDisagreement, type MigrationStatus } from './status.js';

/** A database and the folder of its migrations, as `migrationStatus` and `migrate` take them. */
export interface MigrationSource {
  readonly dataSource: DataSource;
  /** The folder of `001-name.sql` files. */
  readonly directory: string;
}

/** The options of `migrate`. The datasource is left open, so that a factory can take it next. */
export interface MigrateOptions extends MigrationSource {
  readonly logger?: Logger;
  /** Go on with a partly applied migration, after its last applied statement. */
  readonly resume?: boolean;
  /** Seconds to wait for another instance that is migrating. Default: 600. */
  readonly lockTimeout?: number;
}

const optionNames = ['dataSource', 'directory', 'logger', 'resume', 'lockTimeout'];

function filesOf(options: MigrationSource, owner: string): Promise<MigrationFile[]> {
  refuseUnknownOptions(options, optionNames, owner, 'INVALID_ARGUMENT');
  const { dataSource, directory } = options as Partial<MigrationSource>;
  if (typeof dataSource?.acquire !== 'function' || typeof directory !== 'string') {
    throw new TybatisError('INVALID_ARGUMENT', `${owner} needs a dataSource and a directory`);
  }
  return readMigrationFiles(directory, dataSource.sqlDialect);
}

/** One call of `migrate`. */
interface Run {
  readonly dataSource: DataSource;
  readonly files: readonly MigrationFile[];
  readonly logger: Logger;
  readonly resume: boolean;
  readonly waitFor: WaitFor;
  readonly applied: string[];
}

/** The files still to apply, and the names of those that only a newer program has. */
async function survey(
  { files, waitFor }: Run,
  history: History,
): Promise<{ pending: MigrationFile[]; ahead: string[] }> {
  await waitFor(() => unlessLocked(history.create()));
  const entries = compare(files, await history.read());
  refuseDisagreement(entries, files);
  const done = new Set(entries.filter(({ state }) => state === 'applied').map(({ version }) => version));
  const newest = files.at(-1)?.version ?? Infinity;
  return {
    pending: files.filter(({ version }) => !done.has(version)),
    ahead: entries.filter(({ version }) => version > newest).map(({ name }) => name),
  };
}

async function apply(run: Run, session: Connection, history: History, script: Script): Promise<boolean> {
  const { dataSource, resume, waitFor } = run;
  const rules = dataSource.sqlDialect.migrations;
  if (!script.steps) return applyWhole({ rules, session, history, waitFor }, script);
  const outside = history.through({ execute: (request) => dataSource.execute(request, 'primary') });
  await applyInSteps({ rules: script.steps, session, history, outside, resume }, script);
  return true;
}

/** Applies the first pending file, and says whether more are left. The session holds the lock. */
async function applyNext(run: Run, session: Connection, history: History, isFirst: boolean): Promise<boolean> {
  const { dataSource, logger } = run;
  const dialect = dataSource.sqlDialect;
  const { pending, ahead } = await survey(run, history);
  if (ahead.length > 0) logger.warn({ migrations: ahead }, 'the database has newer migrations than this program');
  const [file, ...later] = pending;
  if (!file) return false;
  const { backslashes } = dialect.migrations.client;
  const backslashesArePlain = backslashes !== undefined && (await rowsOf(session, backslashes.arePlain))[0]?.[0] === 1;
  const target = { dialect, database: history.database, backslashesArePlain };
  // A file that cannot be read stops the run before anything is applied.
  if (isFirst) for (const other of later) await scriptOf(other, target);
  const startedAt = performance.now();
  if (await apply(run, session, history, await scriptOf(file, target))) {
    run.applied.push(file.name);
    logger.info({ migration: file.name, ms: Math.round(performance.now() - startedAt) }, 'applied a migration');
  }
  return later.length > 0;
}

/**
 * Applies the pending migrations in order, each in a new session, and gives the names of those that this call applied.
 *
 * @example
 * const { applied } = await migrate({ dataSource: sqlite('shop.db'), directory: 'migrations' });
 */
export async function migrate(options: MigrateOptions): Promise<{ readonly applied: readonly string[] }> {
  const files = await filesOf(options, 'migrate');
  const { dataSource, logger = defaultLogger, resume = false, lockTimeout = 600 } = options;
  const waitFor = lockWaiter(timeoutInMs(lockTimeout), logger);
  const run: Run = { dataSource, files, logger, resume, waitFor, applied: [] };
  const { lock } = dataSource.sqlDialect.migrations;
  for (let [isFirst, hasMore] = [true, true]; hasMore; isFirst = false) {
    const session = await dataSource.acquireNew();
    let unlock: (() => Promise<unknown>) | undefined;
    try {
      const history = await History.on(session, dataSource.sqlDialect);
      // The file's own session holds the lock, so that it lasts exactly as long as a statement can still be running.
      if (lock) unlock = await takeNamedLock(lock, session, waitFor);
      hasMore = await applyNext(run, session, history, isFirst);
    } finally {
      await unlock?.();
      session.release();
    }
  }
  return { applied: run.applied };
}

/**
 * Every migration that the folder or the database knows, in order. It changes nothing.
 *
 * @example
 * const all = await migrationStatus({ dataSource, directory: 'migrations' });
 * const pending = all.filter(({ state }) => state === 'pending');
 */
export async function migrationStatus(options: MigrationSource): Promise<MigrationStatus[]> {
  const files = await filesOf(options, 'migrationStatus');
  const { dataSource } = options;
  const connection = await dataSource.acquire('primary');
  try {
    const rows = await (await History.on(connection, dataSource.sqlDialect)).read();
    const { lock } = dataSource.sqlDialect.migrations;
    // An unfinished migration has not failed while another instance is still at it.
    const isRunning = lock !== undefined && (await isNamedLockHeld(lock, connection));
    return compare(files, isRunning ? rows.filter((row) => row.appliedAt ?? row.failure) : rows);
  } finally {
    connection.release();
  }
}
