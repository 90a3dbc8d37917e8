import type { Connection } from '../driver/driver.js';
import { messageOf, TybatisError } from '../base/tybatis-error.js';
import { isWord } from '../sql/tokenize.js';
import { failedEarlier, failedNow, nothingApplied, partlyApplied, startAgain, type Script } from './failures.js';
import { rowsOf, type History } from './history.js';
import { invalid } from './invalid.js';
import { unlessLocked } from './lock.js';
import { checksumOf } from './migration-files.js';
import type { ScriptStatement } from './split-script.js';

export interface Run {
  readonly connection: Connection;
  readonly history: History;
  readonly resume: boolean;
  readonly waitFor: (attempt: () => Promise<boolean>) => Promise<void>;
}

function send(connection: Connection, { sql }: ScriptStatement): Promise<unknown> {
  return connection.execute({ sql, values: [], isOneOff: true, isWhole: true });
}

/** At index n, the checksum of the first n statements. */
function runningChecksums(statements: readonly ScriptStatement[]): string[] {
  let checksum = checksumOf('');
  return [checksum, ...statements.map(({ sql }) => (checksum = checksumOf(checksum + sql)))];
}

async function accountOfFailure({ connection, history }: Run, script: Script, cause: unknown): Promise<string> {
  try {
    await connection.rollback();
    const done = (await history.find(script.file.version))?.statementsDone ?? 0;
    await (done === 0 ? history.forget(script.file) : history.recordFailure(script.file, messageOf(cause)));
    return done === 0 ? nothingApplied : partlyApplied(script, done);
  } catch {
    return 'The database could not be asked what was applied: migrate again to find out.';
  }
}

/**
 * MySQL commits before and after DDL. Progress is written just before any such statement, inside the transaction that it
 * is about to commit, so the history is true wherever the run stops.
 */
export async function applyOnMysql(run: Run, script: Script): Promise<boolean> {
  const { connection, history } = run;
  const { file, statements } = script;
  const checksums = runningChecksums(statements);
  const earlier = await history.find(file.version);
  if (earlier && !run.resume) throw failedEarlier(script, earlier);
  if (earlier && earlier.checksum !== checksums[earlier.statementsDone]) {
    const done = `the ${earlier.statementsDone} applied statements of ${file.name}`;
    throw invalid(`${done} have changed, so it cannot be resumed: restore them, or ${startAgain(file.version)}`);
  }
  const record = (done: number): Promise<void> => history.recordProgress(file, done, checksums[done] ?? '');
  let at = earlier?.statementsDone ?? 0;
  try {
    await connection.begin({});
    for (const statement of statements.slice(at)) {
      if (statement.kind === 'other') await record(at);
      await send(connection, statement);
      if (!connection.inTransaction) {
        await connection.begin({});
        await record(at + 1);
        await connection.commit();
        await connection.begin({});
      }
      at += 1;
    }
    await history.recordApplied(file, statements.length);
    await connection.commit();
    return true;
  } catch (cause) {
    throw failedNow(script, at, cause, await accountOfFailure(run, script, cause));
  }
}

function turnsForeignKeysOff({ tokens }: ScriptStatement): boolean {
  const [verb, name, , value] = tokens;
  return isWord(verb, 'pragma') && isWord(name, 'foreign_keys') && /^'?(?:off|false|no|0)'?$/i.test(value?.value ?? '');
}

async function checkForeignKeys(connection: Connection): Promise<void> {
  const [violation] = await rowsOf(connection, 'pragma foreign_key_check');
  if (!violation) return;
  const reason = `it leaves rows of ${String(violation[0])} that refer to no row of ${String(violation[2])}`;
  throw new TybatisError('FOREIGN_KEY_VIOLATION', reason);
}

/** SQLite's DDL is transactional, so a file is applied whole or not at all. False when another instance applied it. */
export async function applyOnSqlite({ connection, history, waitFor }: Run, script: Script): Promise<boolean> {
  const { file, statements } = script;
  // Inside a transaction the pragma does nothing, and rebuilding a table would then cascade to its children.
  const skipsForeignKeys = statements.some(turnsForeignKeysOff);
  if (skipsForeignKeys) await waitFor(() => unlessLocked(rowsOf(connection, 'pragma foreign_keys = off')));
  await waitFor(() => unlessLocked(connection.begin({})));
  let at = 0;
  try {
    if (await history.find(file.version)) return false;
    for (const statement of statements) {
      await send(connection, statement);
      at += 1;
    }
    if (skipsForeignKeys) await checkForeignKeys(connection);
    await history.recordApplied(file, statements.length);
    await connection.commit();
    return true;
  } catch (cause) {
    throw failedNow(script, at, cause, nothingApplied);
  } finally {
    await connection.rollback();
    if (skipsForeignKeys) await rowsOf(connection, 'pragma foreign_keys = on');
  }
}
