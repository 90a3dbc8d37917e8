import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { findFiles, statsOf } from '@tybatis/mapper/tooling';
import { modulePattern } from '../project/import-module.js';
import { moduleGlobPattern } from '../project/mapper-sources.js';

const relativeImportPattern = /\b(?:from|import|require)\s*\(?\s*['"](\.\.?\/[^'"\n]*)['"]/g;

/** The files that a module's relative imports may stand for, whether they exist yet or not. */
function importedBy(file: string): string[] {
  if (!modulePattern.test(file) || !statsOf(file)?.isFile()) return [];
  return Array.from(readFileSync(file, 'utf8').matchAll(relativeImportPattern)).flatMap(([, specifier = '']) => {
    const path = resolve(dirname(file), specifier);
    const implied = ['.ts', '.js', '/index.ts', '/index.js'].map((ending) => path + ending);
    return [path, path.replace(/js$/, 'ts'), ...implied];
  });
}

/** Differs whenever a file of these paths, folders and globs, or a module that one imports, was changed, added or removed. */
export function fingerprintOf(sources: readonly (string | URL)[], outputs: readonly string[]): string {
  const kindOf = (source: string | URL): RegExp | undefined =>
    moduleGlobPattern.test(String(source)) ? /\.(?:xml|[cm]?[jt]s)$/i : undefined;
  const files = new Set(sources.flatMap((source) => findFiles(source, kindOf(source)).files));
  for (const file of files) for (const imported of importedBy(file)) files.add(imported);
  const described = [...files]
    .filter((file) => !outputs.includes(file))
    .map((file) => [file, statsOf(file)] as const)
    .flatMap(([file, stats]) => (stats?.isFile() ? [[file, stats.ino, stats.size, stats.ctimeMs]] : []));
  return JSON.stringify(described);
}
