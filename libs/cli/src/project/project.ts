import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { didYouMean, noDataSource, TybatisError } from '@tybatis/mapper/tooling';
import { loadMyBatisConfig, type DataSource } from 'tybatis';
import type { Terminal } from '../terminal.js';
import { findConfigFile, readConfigFile, type Config } from './config.js';
import { quietLogger } from './datasource.js';
import { fromFolder } from './mapper-sources.js';

/** The options that say what a command works on. They win over the config file. */
export interface ProjectOptions {
  readonly config?: string;
  readonly datasource?: string;
  readonly mappers?: readonly string[];
  readonly url?: string;
  readonly offline?: boolean;
  readonly databaseId?: string;
  readonly setting?: Readonly<Record<string, string>>;
  readonly variable?: Readonly<Record<string, string>>;
}

/** Under Spring the file often has no datasource, or one whose properties are set elsewhere. */
async function readMyBatisConfig(file: string, options: ProjectOptions): Promise<Config> {
  const common = { environment: options.datasource, properties: options.variable, logger: quietLogger };
  const config = await loadMyBatisConfig(file, common);
  let url: string | undefined;
  const noteUrl = (found: string): DataSource => ((url = found), noDataSource);
  await loadMyBatisConfig(file, { ...common, driver: noteUrl }).catch(() => undefined);
  return { ...config, url };
}

export function configFileOf({ config }: ProjectOptions, { cwd }: Terminal): string | undefined {
  return config === undefined ? findConfigFile(cwd) : resolve(cwd, config);
}

async function configured(options: ProjectOptions, terminal: Terminal): Promise<Config[]> {
  const { datasource } = options;
  const file = configFileOf(options, terminal);
  if (file !== undefined && !existsSync(file))
    throw new TybatisError('INVALID_CONFIG', `there is no config file ${file}`);
  if (file !== undefined && /\.xml$/i.test(file)) return [await readMyBatisConfig(file, options)];
  const configs = file === undefined ? [{}] : await readConfigFile(file, terminal);
  const chosen = configs.filter(({ name = 'default' }: Config) => datasource === undefined || name === datasource);
  if (chosen.length > 0 || datasource === undefined) return chosen;
  const hint = didYouMean(
    datasource,
    configs.flatMap(({ name }: Config) => name ?? []),
  );
  throw new TybatisError('INVALID_CONFIG', `no config file has a datasource "${datasource}"${hint}`);
}

export function onlyOne(configs: readonly Config[], need: string): Config {
  const [only = {}, another] = configs;
  if (!another) return only;
  const names = configs.map(({ name }) => name).join(', ');
  throw new TybatisError('INVALID_ARGUMENT', `${need} one datasource; choose among ${names} with --datasource`);
}

/** The datasources that a command works on. */
export async function readProject(given: ProjectOptions, terminal: Terminal): Promise<Config[]> {
  const { TYBATIS_URL: fromEnvironment } = terminal.env;
  const options = { ...given, url: given.url ?? (fromEnvironment === '' ? undefined : fromEnvironment) };
  const configs = await configured(options, terminal);
  if (options.url === '') throw new TybatisError('INVALID_ARGUMENT', '--url is empty');
  if (options.url !== undefined) onlyOne(configs, '--url is for');
  if (options.mappers) onlyOne(configs, '--mappers is for');
  const overridden = options.offline || options.url !== undefined;
  return configs.map((config) => ({
    ...config,
    ...(overridden && { url: options.offline ? undefined : options.url, dataSource: undefined }),
    mappers: options.mappers?.map((source) => fromFolder(terminal.cwd, source)) ?? config.mappers,
    databaseId: options.databaseId ?? config.databaseId,
    settings: { ...config.settings, ...options.setting },
    variables: { ...config.variables, ...options.variable },
  }));
}
