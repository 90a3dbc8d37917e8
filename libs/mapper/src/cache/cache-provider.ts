import { refuseUnknownOptions } from '../base/options.js';
import { TybatisError } from '../base/tybatis-error.js';
import type { Logger } from '../base/logger.js';
import type { CacheStore } from './cache-store.js';

/** The options that every cache store takes. */
export interface CacheOptions {
  /** How long an entry lives where `<cache>` has no `flushInterval`. Default: ten minutes. */
  readonly ttlMs?: number;
  /** For each view or table, the tables whose changes reach it. Needed only for what the schema does not show. */
  readonly dependencies?: Readonly<Record<string, readonly string[]>>;
}

/** Where a factory keeps its namespace cache. Get one from `redisCache` or `inProcessCache`. */
export interface CacheProvider {
  readonly options: Required<CacheOptions>;
  /** @internal Called once for each factory. Stores with the same `invalidationScope` must share their versions. */
  open(invalidationScope: string, logger: Logger): CacheStore;
}

const defaultTtlMs = 600_000;
const longestMs = 2 ** 31 - 1;

/** Checks an option that is a duration, and gives `fallback` where it is left out. */
export function milliseconds(value: number | undefined, name: string, fallback: number): number {
  if (value === undefined) return fallback;
  if (Number.isInteger(value) && value > 0 && value <= longestMs) return value;
  throw new TybatisError('INVALID_CONFIG', `${name} must be a whole number of milliseconds, from 1 to ${longestMs}`);
}

export function isListOfNames(value: unknown): value is readonly string[] {
  return Array.isArray(value) && value.every((name) => typeof name === 'string' && name !== '');
}

function isRecord(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * Makes a store into the factory's option `cache`, and checks the options that all stores share. `owner` names the
 * store in errors, and `ownOptionNames` are the further options that it reads itself.
 *
 * @example
 * const myCache = (options = {}) => createCacheProvider('myCache', options, (scope) => new MyStore(scope));
 */
export function createCacheProvider(
  owner: string,
  options: CacheOptions,
  open: (invalidationScope: string, logger: Logger) => CacheStore,
  ownOptionNames: readonly string[] = [],
): CacheProvider {
  if (!isRecord(options)) throw new TybatisError('INVALID_CONFIG', `the options of ${owner} must be an object`);
  refuseUnknownOptions(options, ['ttlMs', 'dependencies', ...ownOptionNames], owner, 'INVALID_CONFIG');
  const { ttlMs, dependencies = {} } = options;
  if (!isRecord(dependencies) || !Object.values(dependencies).every(isListOfNames)) {
    throw new TybatisError('INVALID_CONFIG', 'dependencies must give a list of table names for each view or table');
  }
  return { options: { ttlMs: milliseconds(ttlMs, 'ttlMs', defaultTtlMs), dependencies }, open };
}
