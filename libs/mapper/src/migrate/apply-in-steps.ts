import { messageOf } from '../base/tybatis-error.js';
import type { Connection } from '../driver/driver.js';
import type { StepRules } from '../sql/migration-rules.js';
import type { ScriptStatement } from '../sql/script/split-script.js';
import { runningChecksums } from './checksums.js';
import { failedEarlier, failedNow, nothingApplied, partlyApplied, startAgain } from './failures.js';
import { rowsOf, type History } from './history.js';
import { invalid } from './invalid.js';
import { send, type Script } from './script.js';

export interface Steps {
  readonly rules: StepRules;
  readonly session: Connection;
  /** On the file's session. */
  readonly history: History;
  /** On other connections. */
  readonly outside: History;
  readonly resume: boolean;
}

type Write = (history: History) => Promise<void>;

/**
 * Writes the history so that it is true wherever the run stops: inside the open transaction, to be committed with the
 * rows that it tells of. With none open it is written from outside, and the file's session never notices.
 */
function recorder(
  { rules, session, history, outside }: Steps,
  { statements }: Script,
): (write: Write) => Promise<void> {
  // A replica would stop at a change to a row of the history that it never got.
  const isReplicated = !statements.some(({ reading }) => rules.stopsReplication(reading));
  return async (write) => {
    if (session.inTransaction && isReplicated) {
      try {
        await write(history);
        return;
      } catch (error) {
        // Under LOCK TABLES no other table can be written.
        if (!(session.inTransaction as boolean)) throw error;
      }
    }
    await session.commit();
    await write(outside);
  };
}

async function accountOfFailure({ rules, session, outside }: Steps, script: Script, cause: unknown): Promise<string> {
  const { file, statements } = script;
  try {
    await session.rollback();
    // A session that is lost has also lost the lock, and may still be running its statement.
    await rowsOf(session, rules.finish);
    const done = (await outside.find(file.version))?.statementsDone ?? 0;
    const isUntouched = statements
      .slice(0, done)
      .every(({ reading }) => reading.kind === 'read' || rules.isSetting(reading));
    await (isUntouched ? outside.forget(file) : outside.recordFailure(file, messageOf(cause)));
    return isUntouched ? nothingApplied : partlyApplied(script, done);
  } catch {
    return 'The database could not be asked what was applied: migrate again to find out.';
  }
}

/** How many statements an earlier run applied. */
async function resumePoint({ outside, resume }: Steps, script: Script, checksums: readonly string[]): Promise<number> {
  const { name, version } = script.file;
  const earlier = await outside.find(version);
  if (!earlier) return 0;
  if (!resume) throw failedEarlier(script, earlier);
  if (earlier.checksum === checksums[earlier.statementsDone]) return earlier.statementsDone;
  const done = `the ${earlier.statementsDone} applied statements of ${name}`;
  throw invalid(`${done} have changed, so it cannot be resumed: restore them, or ${startAgain(version)}`);
}

/** For a file some of whose statements commit. All else waits in a transaction for as long as it can. */
export async function applyInSteps(steps: Steps, script: Script): Promise<void> {
  const { rules, session } = steps;
  const { file, statements } = script;
  const checksums = runningChecksums(statements);
  let at = await resumePoint(steps, script, checksums);
  const record = recorder(steps, script);
  let recorded: number | undefined;
  const recordProgress = async (done: number): Promise<void> => {
    if (done !== recorded) await record((history) => history.recordProgress(file, done, checksums[done] ?? ''));
    recorded = done;
  };
  const holdCommits = async (): Promise<unknown> => rules.holdCommits && (await rowsOf(session, rules.holdCommits));
  const run = async (statement: ScriptStatement): Promise<void> => {
    const { reading } = statement;
    const mayCommit = rules.mayCommit(reading);
    if (mayCommit) await recordProgress(at);
    try {
      await send(session, script, statement);
    } catch (error) {
      if (!session.inTransaction || !rules.needsCommitFirst(reading, (error as Error).cause)) throw error;
      await recordProgress(at);
      await session.commit();
      await send(session, script, statement);
    }
    if (!session.inTransaction && (mayCommit || reading.kind === 'write')) await recordProgress(at + 1);
    if (rules.resumesCommits(reading)) await holdCommits();
  };
  try {
    for (const statement of statements.slice(0, at).filter(({ reading }) => rules.isSetting(reading))) {
      // One that reads a variable which a query had filled may be refused now. The rest of the file shows if that matters.
      await Promise.allSettled([send(session, script, statement)]);
    }
    await holdCommits();
    for (const statement of statements.slice(at)) {
      await run(statement);
      at += 1;
    }
    await record((history) => history.recordApplied(file, statements.length));
    await session.commit();
  } catch (cause) {
    throw failedNow(script, at, cause, await accountOfFailure(steps, script, cause));
  }
}
