import { LRUCache } from 'lru-cache';
import type { Prepared, Wire } from './wire.js';

/** A connection's prepared statements. The server's limit is shared by all its clients, so few are kept. */
export function preparedCache(wire: Wire, max: number): LRUCache<string, Prepared> {
  return new LRUCache({
    max,
    dispose(prepared): void {
      if (!wire.failure) prepared.close();
    },
  });
}
