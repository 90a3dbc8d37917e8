import type { AsyncLocalStorage } from 'node:async_hooks';

/** Runs a function in the async context in which `AsyncLocalStorage.snapshot()` was called. */
export type AsCaller = ReturnType<typeof AsyncLocalStorage.snapshot>;

/** A generator's code runs in the async context of whoever asks for its next item. This one's runs in the caller's. */
export function iterateAs<Item>(asCaller: AsCaller, items: AsyncIterable<Item>): AsyncIterable<Item> {
  return {
    [Symbol.asyncIterator](): AsyncIterator<Item> {
      const iterator = asCaller(() => items[Symbol.asyncIterator]());
      return {
        next: () => asCaller(() => iterator.next()),
        return: async (value: unknown) => (await asCaller(() => iterator.return?.(value))) ?? { done: true, value },
      };
    },
  };
}
