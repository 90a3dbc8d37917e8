import { TybatisError, type Pool } from 'tybatis/extend';
import type { MysqlLink } from './link.js';

interface Replica {
  readonly pool: Pool<MysqlLink>;
  /** When to try it again. Undefined while it is up. */
  retryAt: number | undefined;
}

function isOutage(error: unknown, pool: Pool<MysqlLink>): boolean {
  if (!(error instanceof TybatisError)) return false;
  if (error.code === 'POOL_TIMEOUT') return pool.stats().inUse === 0;
  return error.code === 'CONNECTION_FAILED' || error.code === 'CONNECTION_LOST';
}

/** A caller with less patience than `connectTimeoutMs` gives up before a silent replica is found dead. */
function gaveUpUnanswered(error: unknown, pool: Pool<MysqlLink>): boolean {
  if (!(error instanceof TybatisError) || (error.code !== 'STATEMENT_TIMEOUT' && error.code !== 'ABORTED'))
    return false;
  const { inUse, idle } = pool.stats();
  return inUse + idle === 0;
}

/** Takes the live replicas in turn. A dead one is tried in the background, so that no caller waits for it twice. */
export class Replicas {
  readonly #replicas: readonly Replica[];
  readonly #retryMs: number;
  #turn = 0;

  constructor(pools: readonly Pool<MysqlLink>[], retryMs: number) {
    this.#replicas = pools.map((pool) => ({ pool, retryAt: undefined }));
    this.#retryMs = retryMs;
  }

  /** Runs `work`, which must be safe to repeat, on the first replica that answers, and else on `primary`. */
  async use<Result>(primary: Pool<MysqlLink>, work: (pool: Pool<MysqlLink>) => Promise<Result>): Promise<Result> {
    for (let tries = 0; tries < this.#replicas.length; tries += 1) {
      this.#turn = (this.#turn + 1) % this.#replicas.length;
      const replica = this.#replicas[this.#turn];
      if (!replica || !this.#isUp(replica)) continue;
      try {
        return await work(replica.pool);
      } catch (error) {
        if (gaveUpUnanswered(error, replica.pool)) replica.retryAt ??= performance.now();
        if (!isOutage(error, replica.pool)) throw error;
        replica.retryAt ??= performance.now() + this.#retryMs;
        replica.pool.discardIdle();
      }
    }
    return work(primary);
  }

  #isUp(replica: Replica): boolean {
    if (replica.retryAt === undefined) return true;
    if (performance.now() >= replica.retryAt) {
      replica.retryAt = Infinity;
      replica.pool.borrow(undefined, (error, link) => {
        replica.retryAt = error ? performance.now() + this.#retryMs : undefined;
        if (link) replica.pool.giveBack(link);
      });
    }
    return false;
  }
}
