import { statSync, type Stats } from 'node:fs';
import { dirname, extname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { globSync } from 'tinyglobby';

export type FileSource = string | URL;

export interface FoundFiles {
  readonly files: readonly string[];
  /** The source is the path of one file, and not a folder or glob. */
  readonly isNamed: boolean;
}

export function isFileSource(source: unknown): source is FileSource {
  return typeof source === 'string' || (source instanceof URL && source.protocol === 'file:');
}

export function pathOf(source: FileSource): string {
  return typeof source !== 'string' || source.startsWith('file://') ? fileURLToPath(source) : source;
}

export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Takes as much of the path as exists literally, so that a folder named `app (2)` or `[id]` is not read as a glob. */
function splitGlob(path: string): { folder: string; pattern: string } {
  let folder = dirname(path);
  while (folder !== dirname(folder) && !statsOf(folder)?.isDirectory()) folder = dirname(folder);
  const rest = folder === '.' ? path : path.slice(folder.length);
  return { folder, pattern: rest.replaceAll(sep, '/').replace(/^\/+/, '') };
}

/** The files of a path, a folder with all below it, or a glob, in a fixed order. A glob may name an ending that `kind` lacks. */
export function findFiles(source: FileSource, kind = /\.xml$/i): FoundFiles {
  const path = pathOf(source);
  const stats = statsOf(path);
  if (stats && !stats.isDirectory()) return { files: [path], isNamed: true };
  const { folder, pattern } = stats ? { folder: path, pattern: '**' } : splitGlob(path);
  const ignore = pattern.includes('node_modules') ? [] : ['**/node_modules/**'];
  const matches = pattern === '' ? [] : globSync(pattern, { cwd: folder, ignore });
  const ending = extname(pattern);
  const isOtherEnding = ending !== '' && !kind.test(pattern);
  const files = matches.filter((match) => kind.test(match) || (isOtherEnding && extname(match) === ending));
  return { files: files.sort().map((file) => join(folder, file)), isNamed: false };
}
