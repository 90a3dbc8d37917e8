import type { Connection, SqlOutcome } from '../../driver/driver.js';
import type { TransactionEffects } from '../../sql/transaction-effects.js';
import type { Resources } from './resources.js';

/** What became of the writes of a transaction that one of its own statements ended. */
export type Ending = 'committed' | 'rolledBack' | 'unknown';

/** Asked after the statement. Gives undefined if the transaction is still the same one, and never fails. */
export type EndingWatch = (hasFailed: boolean) => Promise<Ending | undefined>;

type Send = (sql: string) => Promise<SqlOutcome>;

const savepoint = 'savepoint tybatis_watch';

async function countEndings(send: Send, sql: string): Promise<{ commits: number; rollbacks: number }> {
  const counts = { commits: 0, rollbacks: 0 };
  for (const [name, count] of (await send(sql)).resultSets[0]?.rows ?? []) {
    counts[String(name).includes('rollback') ? 'rollbacks' : 'commits'] += Number(count);
  }
  return counts;
}

/**
 * The server says only whether some transaction is open. That hides a procedure that runs ROLLBACK and then START
 * TRANSACTION, and does not tell COMMIT from ROLLBACK. So a savepoint shows whether the transaction is still the same,
 * and the session's counters show how it ended.
 */
async function watchByCounters(connection: Connection, send: Send, countersSql: string): Promise<EndingWatch> {
  await send(savepoint);
  const before = await countEndings(send, countersSql);
  const isSame = (): Promise<boolean> =>
    send(`release ${savepoint}`).then(
      () => true,
      () => false,
    );
  return async () => {
    if (connection.inTransaction && (await isSame())) return undefined;
    try {
      // There is nothing left to undo, but a connection takes no more statements until its transaction is wound up.
      if (!connection.inTransaction) await connection.rollback();
      const after = await countEndings(send, countersSql);
      const [hasCommitted, hasRolledBack] = [after.commits > before.commits, after.rollbacks > before.rollbacks];
      return hasCommitted === hasRolledBack ? 'unknown' : hasCommitted ? 'committed' : 'rolledBack';
    } catch {
      return 'unknown';
    }
  };
}

/** Call just before a statement that may end the connection's transaction. */
export async function watchForEnding(
  connection: Connection,
  { isLoneDdl, hasCommit, hasRollback }: TransactionEffects,
  { env: { dialect }, ownLimits }: Resources,
): Promise<EndingWatch> {
  if (dialect.endingCounters !== undefined && !isLoneDdl) {
    const send: Send = (sql) => connection.execute({ sql, values: [], ...ownLimits });
    return await watchByCounters(connection, send, dialect.endingCounters);
  }
  const mayCommit = hasCommit || dialect.endingCounters !== undefined;
  return (hasFailed) => {
    if (connection.inTransaction) return Promise.resolve(undefined);
    if (!hasFailed && !hasRollback) return Promise.resolve('committed');
    return Promise.resolve(mayCommit ? 'unknown' : 'rolledBack');
  };
}
