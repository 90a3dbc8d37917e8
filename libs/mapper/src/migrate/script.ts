import type { Connection } from '../driver/driver.js';
import type { Dialect } from '../sql/dialect.js';
import type { StepRules } from '../sql/migration-rules.js';
import type { SqlStatement } from '../sql/read-statement.js';
import { objectNamedBy } from '../sql/script/named-object.js';
import { splitScript, type ScriptSource, type ScriptStatement } from '../sql/script/split-script.js';
import { fileChecksum } from './checksums.js';
import { historyTable } from './history.js';
import { invalid } from './invalid.js';
import { isDownFile, type MigrationFile } from './migration-files.js';
import { readScript } from './read-text.js';

/** A file that is ready to run. */
export interface Script {
  readonly file: MigrationFile;
  readonly encoding: ScriptSource['encoding'];
  readonly statements: readonly ScriptStatement[];
  /** Without them it is applied whole, in one transaction. */
  readonly steps: StepRules | undefined;
}

/** What reading a file depends on. */
export interface Target {
  readonly dialect: Dialect;
  readonly database: string | undefined;
  readonly backslashesArePlain: boolean;
}

function objectionTo(statement: SqlStatement, database: string | undefined): string | undefined {
  if (statement.transactionControl === 'rollback') return 'a migration cannot hold a ROLLBACK';
  const object = objectNamedBy(statement);
  if (object?.kind === 'table' && object.name === historyTable) {
    return `a migration cannot replace ${historyTable}, which holds the history; leave that table out of the dump`;
  }
  if (statement.verb !== 'drop' || object?.kind !== 'database' || object.name !== database) return undefined;
  return 'a migration cannot drop the database that holds its history; make the dump without --add-drop-database';
}

/** Where the runner opens and commits the transaction, a file's own BEGIN and COMMIT are left out. */
export async function scriptOf(
  file: MigrationFile,
  { dialect, database, backslashesArePlain }: Target,
): Promise<Script> {
  if (isDownFile(file)) throw invalid(`${file.name} is a down file, and no up file has its number`);
  const source = await readScript(file.path, dialect.migrations.client);
  if (fileChecksum(source.text) !== file.checksum) throw invalid(`${file.name} changed while it was being read`);
  const all = splitScript(source, dialect, backslashesArePlain);
  for (const { reading, line } of all) {
    const objection = objectionTo(reading, database);
    if (objection !== undefined) throw invalid(objection, { file: file.path, line });
  }
  const { steps, needsSteps } = dialect.migrations;
  const { encoding } = source;
  if (needsSteps?.(all)) return { file, encoding, statements: all, steps };
  const statements = all.filter(({ reading }) => reading.transactionControl === undefined);
  return { file, encoding, statements, steps: needsSteps ? undefined : steps };
}

export function send(session: Connection, { encoding }: Script, { sql, input }: ScriptStatement): Promise<unknown> {
  return session.execute({ sql, values: [], isWhole: true, encoding, input });
}
