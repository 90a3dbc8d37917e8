import { LRUCache } from 'lru-cache';
import type { Prepared, Wire } from './wire.js';

const missesForEachEviction = 32;

/** A connection's prepared statements. The server's limit is shared by all its clients, so few are kept. */
export class PreparedCache extends LRUCache<string, Prepared> {
  #misses = 0;

  constructor(wire: Wire, max: number) {
    super({
      max,
      dispose(prepared): void {
        if (!wire.failure) prepared.close();
      },
    });
  }

  /**
   * Whether a statement that was not found is worth preparing. Once the cache is full, few are: with more texts in use
   * than fit, every call would prepare one and close another, at several times the cost of sending text. A statement
   * that is much used still soon gets its turn.
   */
  admits(): boolean {
    return this.size < this.max || ++this.#misses % missesForEachEviction === 0;
  }
}
