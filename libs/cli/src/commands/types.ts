import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { TybatisError } from 'tybatis';
import type { Config } from '../project/config.js';
import { connect, using } from '../project/datasource.js';
import { onlyOne, readProject, type ProjectOptions } from '../project/project.js';
import { readText } from '../project/read-json.js';
import { printJson, shownPath, type Terminal } from '../terminal.js';
import { typesOf } from '../types/types-of.js';
import { replaceFile } from '../write-file.js';

export interface TypesOptions extends ProjectOptions {
  readonly out?: string;
  readonly check?: boolean;
  readonly watch?: boolean;
  readonly json?: boolean;
}

type State = 'up to date' | 'written' | 'missing' | 'out of date';

/** Git and editors may change the line endings. */
async function stateOf(file: string, text: string): Promise<State> {
  if (!existsSync(file)) return 'missing';
  return (await readText(file)).replaceAll('\r\n', '\n') === text ? 'up to date' : 'out of date';
}

export async function storeTypes(file: string, text: string): Promise<State> {
  if ((await stateOf(file, text)) === 'up to date') return 'up to date';
  await replaceFile(file, text);
  return 'written';
}

export function targetsOf(configs: readonly Config[], { out, check }: TypesOptions, { cwd }: Terminal): Config[] {
  if (out !== undefined)
    return [{ ...onlyOne(configs, '--out is for'), types: out === '-' ? undefined : resolve(cwd, out) }];
  const withFiles = configs.filter(({ types }) => types !== undefined);
  if (new Set(withFiles.map(({ types }) => types)).size < withFiles.length) {
    throw new TybatisError('INVALID_CONFIG', 'each datasource needs a types file of its own');
  }
  if (withFiles.length > 0) return withFiles;
  if (check)
    throw new TybatisError('INVALID_ARGUMENT', '--check needs a file: give --out, or types in the config file');
  return [onlyOne(configs, 'types prints')];
}

export async function types(options: TypesOptions, terminal: Terminal): Promise<boolean> {
  const files: { file: string; state: State }[] = [];
  for (const config of targetsOf(await readProject(options, terminal), options, terminal)) {
    const text = await using(await connect(config), (dataSource) => typesOf(config, dataSource));
    if (config.types === undefined) {
      if (options.json) printJson(terminal, { ok: true, types: text });
      else terminal.out(text);
      return true;
    }
    const state = await (options.check ? stateOf : storeTypes)(config.types, text);
    files.push({ file: shownPath(terminal, config.types), state });
  }
  const ok = files.every(({ state }) => state === 'written' || state === 'up to date');
  const lines = files.map(({ file, state }) => `${file} is ${state}.\n`).join('');
  if (options.json) printJson(terminal, { ok, files });
  else terminal.out(ok ? lines : `${lines}Run tybatis types without --check to write the types.\n`);
  return ok;
}
