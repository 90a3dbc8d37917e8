import fc from 'fast-check';

/** Makes the decisions of a grammar. The first option of each is its simplest. */
export class Choices {
  #at = 0;

  constructor(private readonly numbers: readonly number[]) {}

  below(count: number): number {
    return (this.numbers[this.#at++] ?? 0) % count;
  }

  /** True about once in so many times. */
  oneIn(count: number): boolean {
    return this.below(count) === count - 1;
  }

  of<Option>(options: readonly Option[]): Option {
    return options[this.below(options.length)];
  }

  /** Calls one of the functions. */
  either<Result>(...options: (() => Result)[]): Result {
    return this.of(options)();
  }

  list<Item>(least: number, most: number, make: (index: number) => Item): Item[] {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, index) => make(index));
  }
}

/** What `make` gives for any choices. It shrinks as they fall to 0. */
export function chosen<Value>(make: (choices: Choices) => Value, count = 80): fc.Arbitrary<Value> {
  const numbers = fc.array(fc.noBias(fc.nat(5039)), { minLength: count, maxLength: count });
  return numbers.map((drawn) => make(new Choices(drawn)));
}
