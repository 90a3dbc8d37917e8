import { createPublicKey, type KeyObject } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import type { Peer } from '../peers/peer.js';
import { KeySet, keySetPath, type KeySource } from './token-format.js';

const refreshMs = 60_000;
const retryMs = 500;
/** Tokens with made-up key ids cannot make this service ask more often than this. */
const leastSpacingMs = 250;

/**
 * The keys that the users service publishes. Unlike jose's remote key set, it fetches them ahead of need and keeps
 * them while that service is away, so that tokens already issued go on working.
 */
export class RemoteKeys implements KeySource {
  readonly #users: Peer;
  #keys = new Map<string, KeyObject>();
  #fetching: Promise<void> | undefined;
  #lastFetchAt = -Infinity;
  #timer: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(users: Peer) {
    this.#users = users;
    void this.#keepFresh();
  }

  has(keyId: string): boolean {
    return this.#keys.has(keyId);
  }

  async find(keyId: string): Promise<KeyObject | undefined> {
    const wasFetching = this.#fetching !== undefined;
    // A fetch that began before this token arrived may have met an older key set, or a service not yet started.
    if (wasFetching && !this.has(keyId)) await this.#refresh().catch(() => undefined);
    if (!this.has(keyId)) await this.#refresh();
    return this.#keys.get(keyId);
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
  }

  async #keepFresh(): Promise<void> {
    await this.#refresh().catch(() => undefined);
    if (this.#isClosed) return;
    this.#timer = setTimeout(() => void this.#keepFresh(), this.#keys.size > 0 ? refreshMs : retryMs).unref();
  }

  #refresh(): Promise<void> {
    return (this.#fetching ??= this.#fetch().finally(() => (this.#fetching = undefined)));
  }

  async #fetch(): Promise<void> {
    await delay(Math.max(0, this.#lastFetchAt + leastSpacingMs - performance.now()));
    this.#lastFetchAt = performance.now();
    const { keys } = await this.#users.get(keySetPath, KeySet);
    this.#keys = new Map(keys.map((key) => [key.kid, createPublicKey({ key, format: 'jwk' })]));
  }
}
