import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { TybatisError } from 'tybatis/extend';
import { Redis, type Cluster } from 'ioredis';

export type RedisClient = Redis | Cluster;

export interface OpenClient {
  readonly client: RedisClient;
  /** False for a client that the application passed in, and closes itself. */
  readonly isOwned: boolean;
}

const longestRetryMs = 200;
/** A connection that is silent this long with a command waiting is replaced, since its peer may be gone for good. */
const silenceMs = 5000;

/** The messages never quote the URL, which may hold a password. */
function checkedUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !['redis:', 'rediss:'].includes(url.protocol) || url.hostname === '' || !/^\/?\d*$/.test(url.pathname)) {
    throw new TybatisError('INVALID_CONFIG', 'the Redis URL must look like redis[s]://user:password@host:port/0');
  }
  try {
    decodeURIComponent(url.username + url.password);
  } catch {
    throw new TybatisError('INVALID_CONFIG', 'a % in the user or password of the Redis URL must be written as %25');
  }
  return url;
}

/** Node sends no server name by itself, and a host that serves many databases picks one by it. An address is no name. */
function tlsFor({ protocol, hostname }: URL, given: ConnectionOptions | undefined): ConnectionOptions | undefined {
  if (protocol !== 'rediss:' && !given) return undefined;
  return hostname.startsWith('[') || isIP(hostname) ? { ...given } : { servername: hostname, ...given };
}

function connect(url: URL, tls: ConnectionOptions | undefined): Redis {
  return new Redis(url.href, {
    ...(tls && { tls }),
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    socketTimeout: silenceMs,
    connectTimeout: silenceMs,
    disconnectTimeout: 0,
    retryStrategy: (attempt) => Math.min(attempt * 20, longestRetryMs),
    // After a failover the same name leads to the new primary.
    reconnectOnError: ({ message }) => message.includes('READONLY'),
  });
}

/** Checks the target now, and connects when the function it returns is called. */
export function clientOpener(target: unknown, tls: ConnectionOptions | undefined): () => OpenClient {
  if (typeof target === 'string') {
    const url = checkedUrl(target);
    return () => ({ client: connect(url, tlsFor(url, tls)), isOwned: true });
  }
  if (typeof target !== 'object' || target === null || !('callBuffer' in target)) {
    throw new TybatisError('INVALID_CONFIG', 'redisCache takes a Redis URL or an ioredis client');
  }
  if (tls) throw new TybatisError('INVALID_CONFIG', 'tls goes with a URL; a client brings its own settings');
  return () => ({ client: target as RedisClient, isOwned: false });
}
