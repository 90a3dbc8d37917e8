import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { didYouMean, refuseUnknownOptions, TybatisError } from '@tybatis/mapper/tooling';
import type { FactoryOptions, MapperSource } from 'tybatis';
import { warningRules } from '../findings/finding.js';
import type { Terminal } from '../terminal.js';
import type { HandlerTypes } from '../types/value-types.js';
import { importModule, modulePattern } from './import-module.js';
import { fromFolder } from './mapper-sources.js';
import { parseJson, readText } from './read-json.js';

/** One datasource of a config file. */
export interface Config extends Partial<FactoryOptions> {
  readonly url?: string | undefined;
  /** The second argument of `mysql`, `postgres` or `sqlite`. */
  readonly driverOptions?: object;
  readonly migrations?: string | undefined;
  readonly types?: string | undefined;
  readonly handlerTypes?: HandlerTypes;
  readonly ignore?: readonly string[];
}

type Form = 'string' | 'object' | 'list' | 'boolean' | 'function' | 'any';

const forms = {
  name: 'string',
  url: 'string',
  driverOptions: 'object',
  dataSource: 'object',
  mappers: 'any',
  migrations: 'string',
  types: 'string',
  handlerTypes: 'object',
  ignore: 'list',
  settings: 'object',
  variables: 'object',
  databaseId: 'string',
  typeAliases: 'object',
  typeHandlers: 'object',
  statics: 'object',
  plugins: 'list',
  cache: 'any',
  logger: 'object',
  primary: 'boolean',
  watch: 'boolean',
  onStatement: 'function',
} satisfies Record<keyof Config, Form>;

const defaultFiles = ['ts', 'mts', 'js', 'mjs', 'cjs', 'json'].map((ending) => `tybatis.config.${ending}`);

export function findConfigFile(folder: string): string | undefined {
  return defaultFiles.map((name) => join(folder, name)).find((file) => existsSync(file));
}

function refuse(file: string, problem: string): never {
  throw new TybatisError('INVALID_CONFIG', `${file}: ${problem}`);
}

function formOf(value: unknown): string {
  return Array.isArray(value) ? 'list' : value === null ? 'null' : typeof value;
}

export function checkIgnored(rules: readonly unknown[]): void {
  for (const rule of rules.map(String)) {
    if ((warningRules as readonly string[]).includes(rule)) continue;
    const hint = didYouMean(rule, warningRules) || `; the warnings are ${warningRules.join(', ')}`;
    throw new TybatisError('INVALID_CONFIG', `there is no warning "${rule}" to ignore${hint}`);
  }
}

function checked(entry: unknown, file: string): Config {
  if (formOf(entry) !== 'object') refuse(file, 'it must give an object, or a list with one for each datasource');
  const given = entry as Record<string, unknown>;
  refuseUnknownOptions(given, Object.keys(forms), file, 'INVALID_CONFIG');
  for (const [name, form] of Object.entries(forms)) {
    const isRight = given[name] === undefined || form === 'any' || formOf(given[name]) === form;
    if (!isRight) refuse(file, `${name} must be ${form === 'object' ? 'an' : 'a'} ${form}`);
  }
  const config = given as Config;
  if (Object.values<unknown>(config.handlerTypes ?? {}).some((text) => typeof text !== 'string')) {
    refuse(file, 'handlerTypes must give each type as text');
  }
  const folder = dirname(file);
  const [migrations, types] = [config.migrations, config.types].map((path) => path && resolve(folder, path));
  const mappers = [given.mappers ?? []].flat() as MapperSource[];
  return { ...config, migrations, types, mappers: mappers.map((source) => fromFolder(folder, source)) };
}

/** JSON cannot read the environment, so there `${NAME}` in a URL stands for a variable. */
function withVariables(config: Config, file: string, { env }: Terminal): Config {
  if (config.url === undefined) return config;
  const isMissing = (name: string): boolean => (env[name] ?? '') === '';
  const [, whole] = /^\$\{(\w+)\}$/.exec(config.url) ?? [];
  if (whole !== undefined && isMissing(whole)) return { ...config, url: undefined };
  const url = config.url.replaceAll(/\$\{(\w+)\}/g, (_text, name: string) => {
    const value = env[name] ?? refuse(file, `url needs the environment variable ${name}`);
    return value;
  });
  return { ...config, url };
}

export async function readConfigFile(file: string, terminal: Terminal): Promise<Config[]> {
  const isModule = modulePattern.test(file);
  const content = isModule ? await (await importModule(file)).default : parseJson(await readText(file), file);
  if (content === undefined) refuse(file, 'it has no default export');
  const configs = [content].flat().map((entry) => checked(entry, file));
  if (configs.length === 0) refuse(file, 'it lists no datasource');
  const names = new Set(configs.flatMap(({ name }) => name ?? []));
  if (configs.length > 1 && names.size < configs.length) refuse(file, 'each datasource needs a name of its own');
  return isModule ? configs : configs.map((config) => withVariables(config, file, terminal));
}
