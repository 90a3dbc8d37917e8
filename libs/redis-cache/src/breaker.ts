import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, type Logger } from 'tybatis/extend';
import { settleMs } from './scripts.js';

export interface Recovery {
  /** Resolves if Redis answers. */
  probe(): Promise<unknown>;
  /** Invalidates everything, and ends the markers of these writers. */
  makeUp(writers: readonly string[]): Promise<unknown>;
}

const probePauseMs = 50;
const stumblesWorthReporting = 5;
/** Markers beyond these are left to run out. */
const mostOwedMarkers = 1000;

/**
 * Decides who may use Redis. A slow reply stops only reads (`doubtful`): a write that skipped a Redis that others still
 * use would leave them stale entries. Writes skip it once it has failed their longer deadline too (`down`).
 */
export class Breaker {
  readonly #recovery: Recovery;
  readonly #logger: Logger;
  readonly #markers = new Set<string>();
  #state: 'up' | 'doubtful' | 'down' = 'up';
  /** Counts the invalidations missed and made up, so that one missed during a make-up is not forgotten. */
  #missed = 0;
  #madeUp = 0;
  /** How often in a row reads failed although the probe then got through. */
  #stumbles = 0;
  #mustSettle = false;
  #readsResumeAt = 0;
  #isReported = false;
  #isClosed = false;

  constructor(recovery: Recovery, logger: Logger) {
    this.#recovery = recovery;
    this.#logger = logger;
  }

  get allowsReads(): boolean {
    return this.#state === 'up' && performance.now() >= this.#readsResumeAt;
  }

  get allowsWrites(): boolean {
    return this.#state !== 'down';
  }

  readSucceeded(): void {
    this.#stumbles = 0;
  }

  readFailed(error: unknown): void {
    if (this.#state !== 'up') return;
    this.#suspect();
    if ((this.#stumbles += 1) !== stumblesWorthReporting) return;
    const reason = messageOf(error);
    this.#logger.warn({ reason }, `Redis keeps failing reads, so they go to the database: ${reason}`);
  }

  connectionLost(): void {
    this.#mustSettle = true;
    this.#suspect();
  }

  /** `writer` may have left a marker. */
  writeFailed(error: unknown, writer?: string): void {
    if (writer !== undefined && this.#markers.size < mostOwedMarkers) this.#markers.add(writer);
    this.#goDown(error);
    this.writeSkipped();
  }

  writeSkipped(): void {
    this.#missed += 1;
  }

  /** Makes one last attempt at what is owed. */
  async close(): Promise<void> {
    this.#isClosed = true;
    if (this.#madeUp === this.#missed) return;
    await this.#makeUp().catch(() => {
      const message = 'closing while Redis is away: other processes may serve entries that this one has outdated';
      this.#logger.warn({}, message);
    });
  }

  #suspect(): void {
    if (this.#state !== 'up') return;
    this.#state = 'doubtful';
    queueMicrotask(() => void this.#recover());
  }

  #goDown(error: unknown): void {
    this.#suspect();
    this.#state = 'down';
    this.#mustSettle = true;
    if (this.#isReported || this.#isClosed) return;
    this.#isReported = true;
    const reason = messageOf(error);
    this.#logger.warn({ reason }, `Redis is unavailable, so reads go to the database: ${reason}`);
  }

  async #recover(): Promise<void> {
    while (!this.#isClosed) {
      try {
        // Even a process that wrote nothing makes up after an outage, for any writer that did not live to do so.
        await (this.#state === 'down' || this.#madeUp < this.#missed ? this.#makeUp() : this.#recovery.probe());
        this.#state = 'doubtful';
        if (this.#madeUp === this.#missed) {
          this.#resume();
          return;
        }
      } catch (error) {
        this.#goDown(error);
        await sleep(probePauseMs, undefined, { ref: false });
      }
    }
  }

  async #makeUp(): Promise<void> {
    const [missed, writers] = [this.#missed, [...this.#markers]];
    await this.#recovery.makeUp(writers);
    this.#madeUp = missed;
    for (const writer of writers) this.#markers.delete(writer);
  }

  #resume(): void {
    this.#state = 'up';
    // Other processes need a moment to reconnect and make up theirs.
    if (this.#mustSettle) this.#readsResumeAt = performance.now() + settleMs;
    if (this.#isReported) this.#logger.info({}, 'Redis is available again');
    this.#mustSettle = this.#isReported = false;
  }
}
