import type { CacheProvider } from '../cache/cache-provider.js';
import { refuseUnknownOptions } from '../base/options.js';
import { TybatisError } from '../base/tybatis-error.js';
import type { StatementEvent } from '../execute/events.js';
import type { MapperSource } from '../read/load-mappers.js';
import type { Plugin } from '../execute/plugin.js';
import type { EnvironmentOptions } from '../model/resolve-environment.js';

/** The options of `createSessionFactory`. */
export interface FactoryOptions extends EnvironmentOptions {
  /** Names the datasource in logs, metrics and `getSessionFactory`. Default `default`. */
  readonly name?: string;
  /** Makes this the factory that `getSessionFactory()` and `@Transactional` use when no name is given. */
  readonly primary?: boolean;
  /** Globs, files and folders of XML mappers, and mappers in code. */
  readonly mappers: readonly MapperSource[];
  /** Where the namespace cache is kept. Default: in this process. */
  readonly cache?: CacheProvider;
  readonly plugins?: readonly Plugin[];
  /** Reloads mapper files when they change. For development. */
  readonly watch?: boolean;
  /** Called once for each mapped statement sent to the database. */
  readonly onStatement?: (event: StatementEvent) => void;
}

const optionNames = Object.keys({
  name: true,
  primary: true,
  dataSource: true,
  mappers: true,
  cache: true,
  settings: true,
  variables: true,
  databaseId: true,
  typeAliases: true,
  typeHandlers: true,
  statics: true,
  plugins: true,
  logger: true,
  watch: true,
  onStatement: true,
} satisfies Record<keyof FactoryOptions, true>);

/** For callers without a compiler. The messages never quote a value, which could be a URL with its password. */
export function checkFactoryOptions(options: Partial<Record<keyof FactoryOptions, unknown>> | undefined): void {
  refuseUnknownOptions(options ?? {}, optionNames, 'createSessionFactory', 'INVALID_CONFIG');
  const { mappers, dataSource, cache } = options ?? {};
  if (!Array.isArray(mappers))
    throw new TybatisError('INVALID_CONFIG', 'mappers must be a list of globs, files and mappers');
  if (dataSource !== undefined && !(typeof dataSource === 'object' && dataSource !== null && 'acquire' in dataSource)) {
    throw new TybatisError('INVALID_CONFIG', 'dataSource must come from a driver, such as mysql(url) of tybatis/mysql');
  }
  if (typeof cache === 'string')
    throw new TybatisError('INVALID_CONFIG', 'cache must come from redisCache(url) of tybatis/redis');
}
