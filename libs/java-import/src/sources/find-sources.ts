import { isUtf8 } from 'node:buffer';
import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readBytes } from '@tybatis/mapper/tooling';
import { TybatisError } from 'tybatis';
import { byText, type Notes } from '../notes.js';

export interface SourceFile {
  readonly path: string;
  /** From the imported folder's own name on, with forward slashes. */
  readonly name: string;
  /** Where it is on Java's classpath. */
  readonly resource: string;
}

const wanted = /\.(?:java|kt|xml|ya?ml|properties)$/i;
const buildFile = /^(?:pom\.xml|build\.gradle(?:\.kts)?|src)$/;
const buildOutput = /^(?:target|build|out|bin)$/;

/** Tests and a build's output are no part of the data layer. Links to folders are not followed, as they may loop. */
function filesBelow(folder: string, name: string, skipped: string): SourceFile[] {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => byText(a.name, b.name));
  const isModule = entries.some((entry) => buildFile.test(entry.name));
  return entries.flatMap((entry): SourceFile[] => {
    const [path, shown] = [join(folder, entry.name), `${name}/${entry.name}`];
    if (entry.name.startsWith('.') || entry.name === 'node_modules' || path === skipped) return [];
    if (!entry.isDirectory()) {
      // A code generator's templates are not sources yet.
      if (entry.name.includes('${') || /\/src\/main\/resources\/.*\.java$/.test(shown)) return [];
      const resource = /^.*?\/(?:resources|java)\/(.*)$/.exec(shown.replace(/^.*\/src\/main(?=\/)/, ''))?.[1];
      return wanted.test(entry.name)
        ? [{ path, name: shown, resource: resource ?? shown.slice(shown.indexOf('/') + 1) }]
        : [];
    }
    const isTest = basename(folder) === 'src' && /^(?:test|it)$/.test(entry.name);
    return isTest || (isModule && buildOutput.test(entry.name)) ? [] : filesBelow(path, shown, skipped);
  });
}

/** Each file once, in an order that depends on nothing but the names. `out` is not searched. */
export function findSources(folders: readonly string[], out: string): SourceFile[] {
  const files = folders.flatMap((folder) => {
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
      throw new TybatisError('INVALID_ARGUMENT', `${folder} is not a folder`);
    return filesBelow(folder, basename(folder), out);
  });
  return [...new Map(files.map((file) => [file.path, file])).values()].sort((a, b) => byText(a.name, b.name));
}

/** Runs a reader of the mapper's, and notes why it refuses the file. */
export function tryReading<Result>(file: SourceFile, notes: Notes, read: (path: string) => Result): Result | undefined {
  try {
    return read(file.path);
  } catch (error) {
    if (!(error instanceof TybatisError)) throw error;
    const cause = error.reason.replaceAll(file.path, file.name);
    notes.add(
      'source',
      { file: file.name, line: error.line ?? 1 },
      `The file is left out: ${cause}. Mend it, and import again.`,
    );
    return undefined;
  }
}

/** The text of a UTF-8 file, with plain line breaks. Another encoding is not guessed at. */
export function readText(file: SourceFile, notes: Notes): string | undefined {
  const bytes = tryReading(file, notes, readBytes);
  if (!bytes) return undefined;
  if (isUtf8(bytes) && !bytes.includes(0))
    return bytes
      .toString()
      .replace(/^\uFEFF+/, '')
      .replaceAll(/\r+\n?/g, '\n');
  const lines = bytes.toString('latin1').split('\n');
  const line = lines.findIndex((text) => text.includes('\0') || !isUtf8(Buffer.from(text, 'latin1'))) + 1;
  notes.add(
    'source',
    { file: file.name, line },
    'The file is not UTF-8, and is left out. Save it as UTF-8, and import again.',
  );
  return undefined;
}
