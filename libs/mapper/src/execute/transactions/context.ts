import { AsyncLocalStorage } from 'node:async_hooks';

interface Binding {
  readonly slot: object;
  readonly value: unknown;
  readonly outer: Binding | undefined;
}

// Each AsyncLocalStorage in use taxes every promise of the process, so all datasources share this one.
const storage = new AsyncLocalStorage<Binding>();

/** A value that follows async calls. */
export class ContextSlot<Value> {
  /** What every slot holds here. */
  static allValues(): unknown[] {
    const values = [];
    for (let binding = storage.getStore(); binding; binding = binding.outer) values.push(binding.value);
    return values;
  }

  get(): Value | undefined {
    let binding = storage.getStore();
    while (binding && binding.slot !== this) binding = binding.outer;
    return binding?.value as Value | undefined;
  }

  run<Result>(value: Value | undefined, work: () => Result): Result {
    return storage.run({ slot: this, value, outer: this.#without(storage.getStore()) }, work);
  }

  /** Dropping the binding that is replaced keeps a job that schedules itself from growing the chain for ever. */
  #without(binding: Binding | undefined): Binding | undefined {
    if (!binding) return undefined;
    return binding.slot === this ? binding.outer : { ...binding, outer: this.#without(binding.outer) };
  }
}
