import { TybatisError } from '../base/tybatis-error.js';
import type { Connection } from '../driver/driver.js';
import type { ForeignKeyRules, MigrationRules } from '../sql/migration-rules.js';
import { failedNow, nothingApplied } from './failures.js';
import { rowsOf, type History } from './history.js';
import { unlessLocked, type WaitFor } from './lock.js';
import { send, type Script } from './script.js';

export interface Whole {
  readonly rules: MigrationRules;
  readonly session: Connection;
  readonly history: History;
  readonly waitFor: WaitFor;
}

/** For each table, how many of its rows refer to no row, and one table where they look in vain. */
type Orphans = Map<string, { readonly count: number; readonly parent: string }>;

async function orphansOf(session: Connection, rules: ForeignKeyRules): Promise<Orphans> {
  const orphans: Orphans = new Map();
  for (const [table] of (await rowsOf(session, rules.tables)) as readonly [string][]) {
    // A key that names no unique column cannot be checked, and may be just what the file mends.
    const found = await rowsOf(session, rules.orphans, table).catch((error: unknown) => {
      if (error instanceof TybatisError && error.code === 'SQL_FAILED' && session.inTransaction) return undefined;
      throw error;
    });
    const count = found?.reduce((sum, [, rows]) => sum + Number(rows), 0);
    if (count !== undefined) orphans.set(table, { count, parent: String(found?.[0]?.[0]) });
  }
  return orphans;
}

/** A file that asks for no foreign keys may bring orphans in tables of its own, as the dump of such a database does. */
function refuseNewOrphans(before: Orphans, after: Orphans, isAsked: boolean): void {
  for (const [table, { count, parent }] of after) {
    if (count <= (before.get(table)?.count ?? (isAsked ? Infinity : 0))) continue;
    const reason = `it runs with foreign keys off, and leaves rows of ${table} that refer to no row of ${parent}`;
    throw new TybatisError('FOREIGN_KEY_VIOLATION', reason);
  }
}

/** For a database whose DDL rolls back, so that a file is applied whole or not at all. False if another instance did it. */
export async function applyWhole({ rules, session, history, waitFor }: Whole, script: Script): Promise<boolean> {
  const { file, statements } = script;
  const readings = statements.map(({ reading }) => reading);
  const places = readings.map((reading) => rules.outsideTransaction?.(reading));
  const parents = rules.foreignKeys ? await rowsOf(session, rules.foreignKeys.parents) : [];
  const off = rules.foreignKeys?.offFor(readings, parents.flat() as string[]);
  const foreignKeys = off && rules.foreignKeys;
  if (foreignKeys) await waitFor(() => unlessLocked(rowsOf(session, foreignKeys.turnOff)));
  await waitFor(() => unlessLocked(session.begin({})));
  let [at, account] = [statements.length, nothingApplied];
  const runThose = async (place: 'after' | undefined): Promise<void> => {
    for (const [index, statement] of statements.entries()) {
      at = index;
      if (places[index] === place) await send(session, script, statement);
    }
    at = statements.length;
  };
  try {
    if (await history.find(file.version)) return false;
    const before = foreignKeys && (await orphansOf(session, foreignKeys));
    await runThose(undefined);
    if (before) refuseNewOrphans(before, await orphansOf(session, foreignKeys), off === 'asked');
    await history.recordApplied(file, statements.length);
    await session.commit();
    account = 'That statement runs after the commit, so the rest of the file is applied, and will not run again.';
    await runThose('after');
    return true;
  } catch (cause) {
    throw failedNow(script, at, cause, account);
  } finally {
    await session.rollback();
  }
}
