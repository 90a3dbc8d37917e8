import { createHash } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, TybatisError } from '../base/tybatis-error.js';
import type { Dialect } from '../sql/dialect.js';
import { invalid } from './invalid.js';
import { migrationText } from './read-text.js';
import { splitScript, type ScriptStatement } from './split-script.js';

export interface MigrationFile {
  readonly version: number;
  /** The file's name. */
  readonly name: string;
  readonly path: string;
  readonly checksum: string;
  readonly text: string;
}

const namePattern = /^(\d{1,15})[-_].{1,200}?(?:\.(mysql|sqlite))?\.sql$/i;

export function checksumOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

function unreadable(cause: unknown): never {
  throw new TybatisError('MIGRATION_INVALID', `cannot read the migrations: ${messageOf(cause)}`, { cause });
}

/** For each version, the file for this dialect, or else the one for all. */
function chooseNames(names: readonly string[], dialect: Dialect): Map<number, string> {
  const [general, specific] = [new Map<number, string>(), new Map<number, string>()];
  for (const name of names.filter((candidate) => /^[^.].*\.sql$/i.test(candidate)).sort()) {
    const [, digits, only] = namePattern.exec(name) ?? [];
    if (digits === undefined) throw invalid(`"${name}" is not named like 001-name.sql or 001-name.${dialect.name}.sql`);
    if (only !== undefined && only.toLowerCase() !== dialect.name) continue;
    const chosen = only === undefined ? general : specific;
    const rival = chosen.get(Number(digits));
    if (rival !== undefined) throw invalid(`"${rival}" and "${name}" have the same number`);
    chosen.set(Number(digits), name);
  }
  for (const [version, name] of specific) {
    const rival = general.get(version);
    if (rival !== undefined && rival.slice(0, -'.sql'.length) !== name.slice(0, -`.${dialect.name}.sql`.length)) {
      throw invalid(`"${rival}" and "${name}" have the same number`);
    }
  }
  return new Map([...general, ...specific]);
}

export async function readMigrationFiles(directory: string, dialect: Dialect): Promise<MigrationFile[]> {
  const files: MigrationFile[] = [];
  for (const [version, name] of chooseNames(await readdir(directory).catch(unreadable), dialect)) {
    const path = join(directory, name);
    const text = migrationText(await readFile(path).catch(unreadable), path);
    files.push({ version, name, path, text, checksum: checksumOf(text) });
  }
  return files.sort((one, other) => one.version - other.version);
}

function beginsOrCommits({ transactionControl }: ScriptStatement): boolean {
  return transactionControl === 'begin' || transactionControl === 'commit';
}

/** Text pasted from a page or a document brings these, and both databases would take them as part of a name. */
function refuseInvisibleSpace({ tokens, line }: ScriptStatement, file: string): void {
  const words = tokens.filter(({ kind }) => kind === 'word').map(({ value }) => value);
  const code = /[\s\u200b]/.exec(words.join(''))?.[0].charCodeAt(0);
  if (code === undefined) return;
  const name = `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
  throw invalid(`a statement holds the invisible character ${name} outside quotes; use a plain space`, { file, line });
}

/** The runner opens and commits the transaction, so a file's own BEGIN and COMMIT are left out. */
export function statementsOf({ text, path }: MigrationFile, dialect: Dialect): ScriptStatement[] {
  const statements = splitScript(text, dialect).filter((statement) => !beginsOrCommits(statement));
  for (const statement of statements) refuseInvisibleSpace(statement, path);
  const rollback = statements.find(({ transactionControl }) => transactionControl === 'rollback');
  if (rollback) throw invalid('a migration cannot hold a ROLLBACK', { file: path, line: rollback.line });
  return statements;
}
