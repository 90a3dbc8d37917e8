import type { Logger } from '../base/logger.js';
import { messageOf, TybatisError } from '../base/tybatis-error.js';
import type { Pool } from './pool.js';

export const defaultReplicaRetryMs = 2000;

interface Replica {
  readonly pool: Pool;
  /** When to try it again. Undefined while it is up. */
  retryAt: number | undefined;
  /** The failure that was last logged, while it is down. */
  reported: string | undefined;
}

function isOutage(error: unknown, pool: Pool): boolean {
  if (!(error instanceof TybatisError)) return false;
  if (error.code === 'POOL_TIMEOUT') return pool.stats().inUse === 0;
  return error.code === 'CONNECTION_FAILED' || error.code === 'CONNECTION_LOST';
}

/** A caller with less patience than `connectTimeoutMs` gives up before a silent replica is found dead. */
function gaveUpUnanswered(error: unknown, pool: Pool): boolean {
  if (!(error instanceof TybatisError) || (error.code !== 'STATEMENT_TIMEOUT' && error.code !== 'ABORTED'))
    return false;
  const { inUse, idle } = pool.stats();
  return inUse + idle === 0;
}

/** Takes the live replicas in turn. A dead one is tried in the background, so that no caller waits for it twice. */
export class Replicas {
  readonly #replicas: readonly Replica[];
  readonly #retryMs: number;
  readonly #logger: () => Logger;
  #turn = 0;

  constructor(pools: readonly Pool[], retryMs: number, logger: () => Logger) {
    this.#replicas = pools.map((pool) => ({ pool, retryAt: undefined, reported: undefined }));
    this.#logger = logger;
    this.#retryMs = retryMs;
  }

  /** Runs `work`, which must be safe to repeat, on the first replica that answers, and else on `primary`. */
  async use<Result>(primary: Pool, work: (pool: Pool) => Promise<Result>): Promise<Result> {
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
        this.#report(replica, error);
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
        this.#report(replica, error);
      });
    }
    return false;
  }

  /** Logs each change once. Callers never see a replica fail, so nobody else would learn that the primary has its load. */
  #report(replica: Replica, error: unknown): void {
    const reason = error === undefined ? undefined : messageOf(error);
    const { name, isClosing } = replica.pool;
    if (reason === replica.reported || isClosing) return;
    replica.reported = reason;
    if (reason === undefined) this.#logger().info({ pool: name }, `${name} takes reads again`);
    else this.#logger().warn({ pool: name, err: error }, `${name} takes no reads for now: ${reason}`);
  }
}
