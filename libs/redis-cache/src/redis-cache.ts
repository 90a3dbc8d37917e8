import type { ConnectionOptions } from 'node:tls';
import { milliseconds, createCacheProvider, TybatisError, type CacheOptions, type CacheProvider } from 'tybatis/extend';
import type { Cluster, Redis } from 'ioredis';
import { clientOpener } from './open-client.js';
import { RedisStore, type StoreSettings } from './redis-store.js';

/** The options of `redisCache`. Those that end in `Ms` are in milliseconds. */
export interface RedisCacheOptions extends CacheOptions {
  /** What a write does while Redis is away. Default `allow-writes`, which invalidates once Redis is back. */
  readonly onOutage?: 'allow-writes' | 'refuse-writes';
  /** Starts every key. All processes that use a database need the same one. Default `tybatis:`. */
  readonly keyPrefix?: string;
  /** How long a read waits for Redis before it goes to the database. Default 100. */
  readonly readTimeoutMs?: number;
  /** How long a write waits for Redis before `onOutage` applies. Default 500. */
  readonly writeTimeoutMs?: number;
  /** How long a writer that died keeps its tables out of the cache. Default 5000. */
  readonly markerMs?: number;
  /** Node's TLS options, such as `ca`, `cert` and `key`. They turn TLS on, as a `rediss:` URL does. */
  readonly tls?: ConnectionOptions;
}

const ownOptions = ['onOutage', 'keyPrefix', 'readTimeoutMs', 'writeTimeoutMs', 'markerMs', 'tls'];

function settingsOf(options: RedisCacheOptions): StoreSettings {
  const { onOutage = 'allow-writes', keyPrefix = 'tybatis:' } = options;
  if (!['allow-writes', 'refuse-writes'].includes(onOutage)) {
    throw new TybatisError('INVALID_CONFIG', 'onOutage must be allow-writes or refuse-writes');
  }
  if (typeof keyPrefix !== 'string' || keyPrefix.includes('{}')) {
    throw new TybatisError('INVALID_CONFIG', 'keyPrefix must be text without an empty hash tag, {}');
  }
  return {
    keyPrefix,
    refusesWrites: onOutage === 'refuse-writes',
    readTimeoutMs: milliseconds(options.readTimeoutMs, 'readTimeoutMs', 100),
    writeTimeoutMs: milliseconds(options.writeTimeoutMs, 'writeTimeoutMs', 500),
    markerMs: milliseconds(options.markerMs, 'markerMs', 5000),
  };
}

/**
 * Keeps the namespace cache in Redis, for all processes that use the database. With a URL, each factory opens and
 * closes a connection of its own. An ioredis client, which can be for Cluster or Sentinel, stays the application's to
 * close.
 *
 * @example
 * const db = await createSessionFactory({ dataSource, mappers: ['mappers'], cache: redisCache('redis://localhost') });
 */
export function redisCache(target: string | Redis | Cluster, options: RedisCacheOptions = {}): CacheProvider {
  const open: CacheProvider['open'] = (scope, logger) => new RedisStore(openClient(), scope, settings, logger);
  const provider = createCacheProvider('redisCache', options, open, ownOptions);
  const settings = settingsOf(options);
  const openClient = clientOpener(target, options.tls);
  return provider;
}
