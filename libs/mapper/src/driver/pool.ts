import { TybatisError } from '../base/tybatis-error.js';
import type { Cancellation } from './cancellation.js';
import type { PoolStats } from './driver.js';
import type { Callback, Link } from './link.js';
import { Queue, type Place } from '../base/queue.js';

/** The limits of one server's pool. */
export interface PoolSettings {
  readonly connectionLimit: number;
  /** How long a call waits for a connection. */
  readonly acquireTimeoutMs: number;
  /** An idle connection is closed after about this long. */
  readonly idleTimeoutMs: number;
  /** How long closing waits for borrowed connections. */
  readonly closeTimeoutMs: number;
}

/** Ten connections, a minute of idleness, and ten seconds for each wait. */
export const defaultPoolSettings: PoolSettings = {
  connectionLimit: 10,
  acquireTimeoutMs: 10_000,
  idleTimeoutMs: 60_000,
  closeTimeoutMs: 10_000,
};

const trustedIdleMs = 5000;

interface Waiter {
  readonly deadline: number;
  readonly cancellation: Cancellation | undefined;
  readonly done: Callback<Link>;
}

function closedError(): TybatisError {
  return new TybatisError('CLOSED', 'the datasource is closed');
}

/** Lends links in order of arrival. One timer serves all waiters, since their deadlines come in that order too. */
export class Pool {
  readonly name: string;
  /** Called when a call has taken a connection, or has begun to wait for one. */
  onBorrow: (() => void) | undefined;
  readonly #settings: PoolSettings;
  readonly #open: () => Promise<Link>;
  readonly #links = new Set<Link>();
  /** Links that are closed when they come back. */
  #retired = new WeakSet<Link>();
  readonly #waiters = new Queue<Waiter>();
  #idle: { readonly link: Link; readonly since: number }[] = [];
  #opening = 0;
  #waitTimer: NodeJS.Timeout | undefined;
  #idleTimer: NodeJS.Timeout | undefined;
  #closing: Promise<void> | undefined;
  #onDrained: (() => void) | undefined;
  #isEnded = false;

  constructor(name: string, settings: PoolSettings, open: () => Promise<Link>) {
    this.name = name;
    this.#settings = settings;
    this.#open = open;
  }

  get isClosing(): boolean {
    return this.#closing !== undefined;
  }

  /** With the connections that are being opened for a call. */
  get inUse(): number {
    return this.#links.size - this.#idle.length + Math.min(this.#opening, this.#waiters.size);
  }

  /** The calls that need another call to give its connection back. */
  get waiting(): number {
    return Math.max(0, this.#waiters.size - this.#opening);
  }

  borrow(cancellation: Cancellation | undefined, done: Callback<Link>): void {
    const refusal = this.#closing ? closedError() : cancellation?.reason;
    if (refusal) {
      done(refusal, undefined);
      return;
    }
    for (let idle = this.#idle.pop(); idle; idle = this.#idle.pop()) {
      const { link, since } = idle;
      if (!link.isReusable) {
        this.#discard(link);
      } else if (link.answers && performance.now() - since > trustedIdleMs) {
        this.#links.delete(link);
        this.#opening += 1;
        this.#checkOrReplace(link).then(this.#admit, this.#failToOpen);
        break;
      } else {
        this.onBorrow?.();
        done(undefined, link);
        return;
      }
    }
    this.#enqueue({ deadline: performance.now() + this.#settings.acquireTimeoutMs, cancellation, done });
    this.onBorrow?.();
  }

  acquire(cancellation: Cancellation | undefined): Promise<Link> {
    return new Promise((resolve, reject) => {
      this.borrow(cancellation, (error, link) => {
        if (error) reject(error);
        else resolve(link);
      });
    });
  }

  giveBack(link: Link): void {
    if (!link.isReusable || this.#isEnded || this.#retired.has(link)) this.#discard(link);
    else if (link.inTransaction) void this.#rollBack(link);
    else if (this.#waiters.size > 0) this.#takeWaiter()?.done(undefined, link);
    else this.#idle.push({ link, since: performance.now() });
    if (this.#onDrained) this.#noticeDrained();
  }

  /**
   * After a failover the address leads to the new primary, while open connections stay with the old one, which has
   * become read-only. So a refused write ends them all.
   */
  noteFailure(error: unknown): void {
    if (!(error instanceof TybatisError) || error.code !== 'READ_ONLY') return;
    this.#retired = new WeakSet(this.#links);
    this.discardIdle();
  }

  discardIdle(idleForMs = 0): void {
    const cutoff = performance.now() - idleForMs;
    const stale = this.#idle.filter(({ link, since }) => since <= cutoff || !link.isReusable);
    this.#idle = this.#idle.filter((idle) => !stale.includes(idle));
    for (const { link } of stale) this.#discard(link);
  }

  stats(): PoolStats {
    this.discardIdle(Infinity);
    const idle = this.#idle.length;
    const limit = this.#settings.connectionLimit;
    return { name: this.name, limit, inUse: this.#links.size - idle, idle, waiting: this.#waiters.size };
  }

  /** Refuses newcomers at once, and lets borrowers and waiters finish until the deadline. */
  close(timeoutMs = Infinity): Promise<void> {
    return (this.#closing ??= this.#drain(Math.min(timeoutMs, this.#settings.closeTimeoutMs)));
  }

  async #drain(timeoutMs: number): Promise<void> {
    let deadline: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      deadline = setTimeout(resolve, timeoutMs);
      this.#onDrained = resolve;
      this.#noticeDrained();
    });
    for (const timer of [deadline, this.#waitTimer, this.#idleTimer]) clearTimeout(timer);
    this.#isEnded = true;
    for (const place of this.#waiters.places()) this.#fail(place, closedError());
    const links = [...this.#links];
    this.#links.clear();
    this.#idle = [];
    await Promise.all(links.map((link) => link.close()));
  }

  #noticeDrained(): void {
    if (this.#waiters.size === 0 && this.#idle.length === this.#links.size) this.#onDrained?.();
  }

  #enqueue(waiter: Waiter): void {
    const place = this.#waiters.add(waiter);
    if (waiter.cancellation) {
      waiter.cancellation.onCancel = (reason): void => {
        this.#fail(place, reason);
      };
    }
    this.#waitTimer ??= setTimeout(this.#expireWaiters, this.#settings.acquireTimeoutMs);
    this.#waitTimer.ref();
    this.#grow();
  }

  readonly #expireWaiters = (): void => {
    const { connectionLimit, acquireTimeoutMs } = this.#settings;
    const reason = `no connection of the ${this.name} pool (limit ${connectionLimit}) came free in ${acquireTimeoutMs} ms`;
    for (let place = this.#waiters.first; place; place = this.#waiters.first) {
      const remainingMs = place.item.deadline - performance.now();
      if (remainingMs > 0) {
        this.#waitTimer = setTimeout(this.#expireWaiters, remainingMs);
        return;
      }
      this.#fail(place, new TybatisError('POOL_TIMEOUT', reason));
    }
    this.#waitTimer = undefined;
  };

  #takeWaiter(place = this.#waiters.first): Waiter | undefined {
    if (!place || !this.#waiters.remove(place)) return undefined;
    const waiter = place.item;
    if (waiter.cancellation) waiter.cancellation.onCancel = undefined;
    if (this.#waiters.size === 0) this.#waitTimer?.unref();
    return waiter;
  }

  #fail(place: Place<Waiter> | undefined, error: Error): void {
    this.#takeWaiter(place)?.done(error, undefined);
    this.#noticeDrained();
  }

  #grow(): void {
    while (this.#opening < this.#waiters.size && this.#opening + this.#links.size < this.#settings.connectionLimit) {
      this.#opening += 1;
      this.#open().then(this.#admit, this.#failToOpen);
    }
  }

  async #checkOrReplace(link: Link): Promise<Link> {
    if (await link.answers?.()) return link;
    void link.close();
    this.discardIdle(trustedIdleMs);
    return this.#open();
  }

  readonly #admit = (link: Link): void => {
    this.#opening -= 1;
    this.#links.add(link);
    if (!this.#isEnded) {
      const { idleTimeoutMs } = this.#settings;
      this.#idleTimer ??= setInterval(this.discardIdle.bind(this, idleTimeoutMs), idleTimeoutMs / 2).unref();
    }
    this.giveBack(link);
  };

  readonly #failToOpen = (error: Error): void => {
    this.#opening -= 1;
    // With no link left to wait for, each waiter would only meet the same failure in turn.
    if (this.#links.size === 0) for (const place of this.#waiters.places()) this.#fail(place, error);
    else if (this.#waiters.size > this.#opening) this.#fail(undefined, error);
    this.#grow();
  };

  async #rollBack(link: Link): Promise<void> {
    await link.rollback().catch(() => link.close());
    if (link.inTransaction) await link.close();
    this.giveBack(link);
  }

  #discard(link: Link): void {
    if (this.#links.delete(link)) void link.close();
    this.#grow();
  }
}
