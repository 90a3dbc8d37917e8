import { refuseUnknownOptions } from '../base/options.js';
import { TybatisError } from '../base/tybatis-error.js';
import type { Logger } from '../base/logger.js';
import type { CacheStore } from './cache-store.js';

export interface CacheOptions {
  /** How long an entry lives where `<cache>` has no `flushInterval`. Default: ten minutes. */
  readonly ttlMs?: number;
  /** For each view or table, the tables whose changes reach it. Needed only for what the schema does not show. */
  readonly dependencies?: Readonly<Record<string, readonly string[]>>;
}

/** Where a factory keeps its namespace cache. Get one from `redisCache` or `inProcessCache`. */
export interface CacheProvider {
  readonly options: Required<CacheOptions>;
  /** @internal */
  open(databaseName: string, logger: Logger): CacheStore;
}

const defaultTtlMs = 600_000;
const longestMs = 2 ** 31 - 1;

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

/** `otherNames` are the options that the caller reads itself. */
export function resolveCacheOptions(
  options: CacheOptions,
  owner: string,
  otherNames: readonly string[] = [],
): Required<CacheOptions> {
  if (!isRecord(options)) throw new TybatisError('INVALID_CONFIG', `the options of ${owner} must be an object`);
  refuseUnknownOptions(options, ['ttlMs', 'dependencies', ...otherNames], owner, 'INVALID_CONFIG');
  const { ttlMs, dependencies = {} } = options;
  if (!isRecord(dependencies) || !Object.values(dependencies).every(isListOfNames)) {
    throw new TybatisError('INVALID_CONFIG', 'dependencies must give a list of table names for each view or table');
  }
  return { ttlMs: milliseconds(ttlMs, 'ttlMs', defaultTtlMs), dependencies };
}
