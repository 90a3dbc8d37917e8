import type { DataSource } from '../driver/driver.js';
import { refuseUnknownOptions, timeoutInMs } from '../base/options.js';
import { TybatisError } from '../base/tybatis-error.js';
import { defaultLogger, type Logger } from '../base/logger.js';
import { applyOnMysql, applyOnSqlite, type Run } from './apply.js';
import { History } from './history.js';
import { isNamedLockHeld, takeNamedLock, unlessLocked, waitForLock } from './lock.js';
import { readMigrationFiles, statementsOf, type MigrationFile } from './migration-files.js';
import { compare, refuseDisagreement, type MigrationStatus } from './status.js';

export interface MigrationSource {
  readonly dataSource: DataSource;
  /** The folder of `001-name.sql` files. */
  readonly directory: string;
}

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

async function applyPending(
  run: Run,
  files: readonly MigrationFile[],
  { sqlDialect: dialect }: DataSource,
  logger: Logger,
): Promise<string[]> {
  await run.waitFor(() => unlessLocked(run.history.create()));
  const entries = compare(files, await run.history.read());
  refuseDisagreement(entries, files);
  const ahead = entries
    .filter(({ version }) => !files.some((file) => file.version === version))
    .map(({ name }) => name);
  if (ahead.length > 0) logger.warn({ migrations: ahead }, 'the database has newer migrations than this program');

  const done = new Set(entries.filter(({ state }) => state === 'applied').map(({ version }) => version));
  const scripts = files
    .filter(({ version }) => !done.has(version))
    .map((file) => ({ file, statements: statementsOf(file, dialect) }));
  const applied: string[] = [];
  for (const script of scripts) {
    const startedAt = performance.now();
    if (!(await (dialect.hasTransactionalDdl ? applyOnSqlite : applyOnMysql)(run, script))) continue;
    applied.push(script.file.name);
    logger.info({ migration: script.file.name, ms: Math.round(performance.now() - startedAt) }, 'applied a migration');
  }
  return applied;
}

/** Applies the pending migrations in order, and gives the names of those that this call applied. */
export async function migrate(options: MigrateOptions): Promise<{ readonly applied: readonly string[] }> {
  const files = await filesOf(options, 'migrate');
  const { dataSource, logger = defaultLogger, resume = false, lockTimeout = 600 } = options;
  const timeoutMs = timeoutInMs(lockTimeout);
  const connection = await dataSource.acquire('primary');
  let unlock: (() => Promise<unknown>) | undefined;
  try {
    const history = await History.on(connection, dataSource.sqlDialect);
    const { lock } = dataSource.sqlDialect.migrations;
    if (lock) unlock = await takeNamedLock(lock, connection, timeoutMs, logger);
    const run: Run = { connection, history, resume, waitFor: (attempt) => waitForLock(attempt, timeoutMs, logger) };
    return { applied: await applyPending(run, files, dataSource, logger) };
  } finally {
    await unlock?.();
    connection.release();
  }
}

/** Every migration that the folder or the database knows, in order. It changes nothing. */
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
