import { realpathSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import type { CodeMapper } from './code/code-mapper.js';
import { declarationOf } from './code/declarations.js';
import { readCodeMapper } from './code/read-code-mapper.js';
import { describeFaults, FaultList } from './fault-list.js';
import type { MapperDefinition } from '../model/mapper-definition.js';
import { TybatisError } from '../base/tybatis-error.js';
import { linkMappers } from './link/link-mappers.js';
import type { LinkedMappers } from '../model/statement.js';
import type { Environment } from '../model/environment.js';
import { readBytes, readXmlFile } from './xml/read-file.js';
import { readMapper } from './xml/read-mapper.js';
import { findFiles, isFileSource, pathOf, type FileSource } from './find-files.js';

/** A glob, file or folder of XML mappers, or a mapper in code. */
export type MapperSource = string | URL | CodeMapper;

function nothingFound(source: FileSource): TybatisError {
  const path = pathOf(source);
  const base = isAbsolute(path) ? '' : ` (looked from ${process.cwd()})`;
  return new TybatisError('INVALID_CONFIG', `no mapper file matches "${path}"${base}`);
}

/** Of a file that is not well-formed. */
function guessNamespace(file: string): string {
  return /\snamespace\s*=\s*["']([^"'<]*)/.exec(readBytes(file).toString())?.[1] ?? '';
}

/** Reads each file once, however many sources match it. */
class FileReader {
  readonly definitions: MapperDefinition[] = [];
  readonly unreadNamespaces = new Set<string>();
  /** By real path, whether the file is a mapper. */
  readonly #seen = new Map<string, boolean>();

  constructor(
    readonly env: Environment,
    readonly faults: FaultList,
  ) {}

  read(source: FileSource): void {
    const { files, isNamed } = findFiles(source);
    const mappers = files.filter((file) => this.#readFile(file, isNamed));
    if (mappers.length === 0) throw nothingFound(source);
  }

  #readFile(file: string, isNamed: boolean): boolean {
    const realPath = realpathSync.native(file);
    if (this.#seen.get(realPath)) return true;
    const start = { file, line: 1 };
    const root = this.faults.attempt(start, () => readXmlFile(file));
    if (!root) this.faults.attempt(start, () => this.unreadNamespaces.add(guessNamespace(file)));
    // A resources folder also holds XML for logging, Spring and MyBatis's own configuration.
    const isMapper = !root || isNamed || root.name === 'mapper' || 'namespace' in root.attributes;
    this.#seen.set(realPath, isMapper);
    const definition =
      root && isMapper && this.faults.attempt(start, () => readMapper(root, this.env.variables, this.faults));
    if (definition) this.definitions.push(definition);
    return isMapper;
  }
}

/** Reads and links as much as can be. The result is fit to run only if `faults` holds nothing fatal. */
export function linkSources(sources: readonly MapperSource[], env: Environment, faults: FaultList): LinkedMappers {
  const reader = new FileReader(env, faults);
  const inCode: MapperDefinition[] = [];
  for (const source of new Set(sources)) {
    if (isFileSource(source)) reader.read(source);
    else inCode.push(readCodeMapper(declarationOf(source), faults));
  }
  return linkMappers([...reader.definitions, ...inCode], env, faults, reader.unreadNamespaces);
}

/** Reads and links the mappers. Throws one INVALID_MAPPER error with all their faults. */
export function readMappers(sources: readonly MapperSource[], env: Environment): LinkedMappers {
  const faults = new FaultList();
  const linked = linkSources(sources, env, faults);
  faults.throwIfFatal('INVALID_MAPPER', 'the mappers');
  return linked;
}

/** `readMappers`, with a warning of the faults that did not stop it. */
export async function loadMappers(sources: readonly MapperSource[], env: Environment): Promise<LinkedMappers> {
  const linked = await Promise.resolve(readMappers(sources, env));
  const { toleratedFaults: faults } = linked;
  if (faults.length > 0) env.logger.warn({ faults }, `Loaded despite ${describeFaults(faults, 'the mappers')}`);
  return linked;
}
