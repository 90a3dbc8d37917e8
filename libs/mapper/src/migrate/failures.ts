import { messageOf, TybatisError } from '../base/tybatis-error.js';
import { historyTable, type HistoryRow } from './history.js';
import type { Script } from './script.js';

export const nothingApplied = 'Nothing of it was applied: correct it and migrate again.';

export function startAgain(version: number): string {
  return `undo them by hand and run "delete from ${historyTable} where version = ${version}"`;
}

export function partlyApplied({ file, statements }: Script, done: number): string {
  const next = statements[done];
  const applied =
    done === 0
      ? 'No statement is known to be applied'
      : `${done === 1 ? 'Statement 1 is' : `Statements 1 to ${done} are`} applied and cannot be rolled back`;
  const rest = next ? `statement ${done + 1} (line ${next.line})` : 'the end';
  return `${applied}. Either correct the rest and migrate with the option resume, which goes on from ${rest}, or ${startAgain(file.version)}.`;
}

/** `at` is the index of the statement that failed; past the last one, it was the commit. */
export function failedNow({ file, statements }: Script, at: number, cause: unknown, account: string): TybatisError {
  const statement = statements[at];
  const place = statement ? `at statement ${at + 1} of ${statements.length}` : 'as it was committed';
  const location = { file: file.path, line: (statement ?? statements.at(-1))?.line ?? 1 };
  return new TybatisError('MIGRATION_FAILED', `${file.name} failed ${place}: ${messageOf(cause)}. ${account}`, {
    location,
    cause,
  });
}

export function failedEarlier(script: Script, { statementsDone, failure }: HistoryRow): TybatisError {
  const what =
    failure === undefined
      ? `was interrupted in an earlier run, so check whether statement ${statementsDone + 1} took effect`
      : `failed in an earlier run: ${failure}`;
  const location = { file: script.file.path, line: script.statements[statementsDone]?.line ?? 1 };
  return new TybatisError('MIGRATION_FAILED', `${script.file.name} ${what}. ${partlyApplied(script, statementsDone)}`, {
    location,
  });
}
