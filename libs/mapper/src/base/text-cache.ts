import { LRUCache } from 'lru-cache';

/** A cache of what is worked out from a text, bounded in both entries and characters. */
export function textCache<Value extends object>(characters = 2_000_000): LRUCache<string, Value> {
  return new LRUCache({ max: 2000, maxSize: characters, sizeCalculation: (_value, text) => text.length + 1 });
}
