import { resolve } from 'node:path';
import { findFiles, isCodeMapper, TybatisError } from '@tybatis/mapper/tooling';
import type { MapperSource } from 'tybatis';
import { importModule, modulePattern } from './import-module.js';

/** A glob is for modules only if it says so by its ending: importing runs a module, and a folder may hold any. */
export const moduleGlobPattern = /\.(?:[cm]?[jt]s|\{[\w,]*\b[cm]?[jt]s\b[\w,]*\})$/;

async function mappersInModules(pattern: string): Promise<MapperSource[]> {
  const { files } = findFiles(pattern, /(?<!\.d)\.(?:xml|[cm]?[jt]s)$/i);
  const sources: MapperSource[] = files.filter((file) => /\.xml$/i.test(file));
  for (const file of files.filter((one) => modulePattern.test(one))) {
    const exported = Object.values(await importModule(file));
    sources.push(...exported.flat().filter(isCodeMapper));
  }
  if (sources.length > 0) return sources;
  const problem = files.length === 0 ? 'no file matches' : 'no mapper is exported by';
  throw new TybatisError('INVALID_CONFIG', `${problem} "${pattern}"`);
}

export function fromFolder(folder: string, source: MapperSource): MapperSource {
  return typeof source === 'string' && !source.startsWith('file://') ? resolve(folder, source) : source;
}

/** Replaces the paths and globs of modules with the mappers that those export. */
export async function expandSources(sources: readonly MapperSource[]): Promise<MapperSource[]> {
  const expanded: MapperSource[] = [];
  for (const source of sources) {
    const isModule = typeof source === 'string' && moduleGlobPattern.test(source);
    expanded.push(...(isModule ? await mappersInModules(source) : [source]));
  }
  return expanded;
}
