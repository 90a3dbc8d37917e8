import type { WantedSelect } from '../../map/row-pass.js';
import { selectValue } from './select-value.js';

/** A lazy property. Await it: it is the value itself once loaded, and always in a cached result. */
export type Lazy<Value> = Value | PromiseLike<Value>;

/** Loads when it is awaited, and no sooner. */
class Unloaded implements PromiseLike<unknown> {
  readonly #load: () => Promise<unknown>;

  constructor(load: () => Promise<unknown>) {
    this.#load = load;
  }

  then<Fulfilled, Rejected>(
    onFulfilled?: ((value: unknown) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((error: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    return this.#load().then(onFulfilled, onRejected);
  }

  /** Leaves the property out of JSON, where `{}` would pass for data. */
  toJSON(): undefined {
    return undefined;
  }
}

/** Makes each property awaitable. The first to be awaited loads them all; after a failure, the next one tries again. */
export function loadWhenAwaited(siblings: readonly WantedSelect[], load: () => Promise<unknown[][]>): void {
  let loading: Promise<(() => unknown)[]> | undefined;

  function settle({ plan, owner, name }: WantedSelect, unloaded: unknown, results: unknown[] = []): () => unknown {
    // Too many results for one parent are no reason to fail its siblings.
    if (!plan.isCollection && results.length > 1) return () => selectValue(plan, results);
    const value = selectValue(plan, results);
    // The application may have set the property, or frozen the object, in the meantime.
    if (owner[name] === unloaded) Reflect.set(owner, name, value);
    return () => value;
  }

  async function loadAll(): Promise<(() => unknown)[]> {
    try {
      const lists = await load();
      return siblings.map((sibling, index) => settle(sibling, placeholders[index], lists[index]));
    } catch (error) {
      loading = undefined;
      throw error;
    }
  }

  const placeholders = siblings.map(({ owner, name }, index) => {
    const unloaded = new Unloaded(async (): Promise<unknown> => (await (loading ??= loadAll()))[index]?.());
    owner[name] = unloaded;
    return unloaded;
  });
}
