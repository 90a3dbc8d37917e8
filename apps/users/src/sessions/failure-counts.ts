import { Redis } from 'ioredis';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';

export interface FailureCount {
  readonly count: number;
  /** Until the count starts again. */
  readonly remainingMs: number;
}

const windowMs = 5 * 60_000;
const redisDeadlineMs = 500;
const pauseAfterRedisFailureMs = 2000;

/** Adds ARGV[1], which may be 0, and gives the count and its time to live. */
const addScript = `
  if ARGV[1] ~= '0' then
    redis.call('SET', KEYS[1], 0, 'PX', ARGV[2], 'NX')
    redis.call('INCRBY', KEYS[1], ARGV[1])
  end
  return { tonumber(redis.call('GET', KEYS[1]) or 0), redis.call('PTTL', KEYS[1]) }`;

/**
 * Counts failures in windows of five minutes, both in Redis for all instances and in this process. The higher count
 * holds, so while Redis is away each instance still limits by itself.
 */
export class FailureCounts {
  readonly #local = new LRUCache<string, { count: number }>({ max: 100_000, ttl: windowMs });
  readonly #redis: Redis | undefined;
  readonly #log: Logger;
  #skipRedisUntil = 0;

  constructor(redisUrl: string | undefined, log: Logger) {
    this.#log = log;
    if (redisUrl === undefined) return;
    this.#redis = new Redis(redisUrl, {
      keyPrefix: 'tybatis-users:sign-in:',
      commandTimeout: redisDeadlineMs,
      maxRetriesPerRequest: 0,
      disconnectTimeout: 0,
      retryStrategy: () => 500,
    });
    // A failed command is what gets logged, not each attempt to reconnect.
    this.#redis.on('error', () => undefined);
  }

  async read(key: string): Promise<FailureCount> {
    const shared = await this.#addShared(key, 0);
    const local = { count: this.#local.get(key)?.count ?? 0, remainingMs: this.#local.getRemainingTTL(key) };
    return shared && shared.count >= local.count ? shared : local;
  }

  async increment(key: string): Promise<void> {
    const entry = this.#local.get(key);
    if (entry) entry.count += 1;
    else this.#local.set(key, { count: 1 });
    await this.#addShared(key, 1);
  }

  close(): void {
    this.#redis?.disconnect();
  }

  async #addShared(key: string, amount: number): Promise<FailureCount | undefined> {
    if (!this.#redis || performance.now() < this.#skipRedisUntil) return undefined;
    try {
      const [count, remainingMs] = (await this.#redis.eval(addScript, 1, key, amount, windowMs)) as [number, number];
      return { count, remainingMs };
    } catch (error) {
      if (performance.now() >= this.#skipRedisUntil) {
        this.#log.warn({ err: error }, 'Redis is unavailable, so sign-in limits hold for each instance alone');
      }
      this.#skipRedisUntil = performance.now() + pauseAfterRedisFailureMs;
      return undefined;
    }
  }
}
