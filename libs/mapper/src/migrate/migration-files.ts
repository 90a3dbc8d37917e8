import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Dialect } from '../sql/dialect.js';
import { fileChecksum } from './checksums.js';
import { invalid, unreadable } from './invalid.js';
import { readScript } from './read-text.js';

export interface MigrationFile {
  readonly version: number;
  /** The file's name, after that of its own folder if it has one. */
  readonly name: string;
  readonly path: string;
  readonly checksum: string;
}

const dialectSuffix = String.raw`(?:\.(mysql|postgres|sqlite))?\.sql$`;
const namePattern = new RegExp(
  String.raw`^(\d{1,15})[-_](?:[^/]{1,200}?|[^/]{1,200}/(?:migration|up))${dialectSuffix}`,
  'i',
);
const downPattern = new RegExp(String.raw`([-_./])(?:down|undo|rollback)${dialectSuffix}`, 'i');
const wrappedPattern = /^\d.*\.sql\.(?:txt|gz|zip|bz2|xz|zst)$/i;

/** Paths from `directory`, at any depth. Hidden files and folders are left out. */
async function pathsIn(directory: string): Promise<string[]> {
  const paths: string[] = [];
  for (const entry of await readdir(directory, { withFileTypes: true }).catch(unreadable)) {
    if (entry.name.startsWith('.')) continue;
    const path = join(directory, entry.name);
    const target = entry.isSymbolicLink() ? await stat(path).catch(() => entry) : entry;
    paths.push(
      ...(target.isDirectory() ? (await pathsIn(path)).map((inner) => `${entry.name}/${inner}`) : [entry.name]),
    );
  }
  return paths;
}

/** All but the down files that stand beside an up file. One that looks like a migration and cannot be run is refused, not passed over. */
function upFiles(paths: readonly string[]): string[] {
  const scripts = paths.filter((path) => /\.sql$/i.test(path));
  const numbers = new Set(scripts.filter((path) => !downPattern.test(path)).map((path) => Number.parseInt(path)));
  const wrapped = paths.find((path) => wrappedPattern.test(path) && !numbers.has(Number.parseInt(path)));
  if (wrapped !== undefined) throw invalid(`"${wrapped}" would never run: make it a plain .sql file, or move it away`);
  return scripts.filter((path) => !downPattern.test(path) || !numbers.has(Number.parseInt(path))).sort();
}

/** `count-down.sql` may be so named by chance, but `tags.down.sql` is not. */
export function isDownFile({ name }: MigrationFile): boolean {
  return downPattern.exec(name)?.[1] === '.';
}

/** For each version, the file for this dialect, or else the one for all. */
function chooseNames(names: readonly string[], dialect: Dialect): Map<number, string> {
  const [general, specific] = [new Map<number, string>(), new Map<number, string>()];
  for (const name of names) {
    const [, digits, only] = namePattern.exec(name) ?? [];
    if (digits === undefined) {
      const forms = `001-name.sql, 001-name.${dialect.name}.sql or 001-name/migration.sql`;
      throw invalid(`"${name}" is not named like ${forms}: rename it, or move it away`);
    }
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
  for (const [version, name] of chooseNames(upFiles(await pathsIn(directory)), dialect)) {
    const path = join(directory, name);
    const { text } = await readScript(path, dialect.migrations.client);
    files.push({ version, name, path, checksum: fileChecksum(text) });
  }
  return files.sort((one, other) => one.version - other.version);
}
