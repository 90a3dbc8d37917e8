import { deserialize, serialize } from 'node:v8';
import { classOf, type FlatGraph, type Flattened } from './flat-graph.js';

function nameOf(prototype: object | null): string {
  return prototype === null ? 'null' : `class ${classOf(prototype)?.name ?? ''}`;
}

/** Carries one statement's results between processes, where a class is known only by its name. */
export class ResultCodec {
  readonly #prototypes = new Map<string, object | null>();
  readonly #ambiguous = new Set<string>();

  /** Further classes are learnt from the results that this process reads itself. */
  constructor(prototypes: Iterable<object>) {
    for (const prototype of [null, Object.prototype, ...prototypes]) this.#learn(prototype);
  }

  /** Undefined if another process could mistake one of its classes. */
  encode({ graph, prototypes }: Flattened): Buffer | undefined {
    const names = prototypes.map((prototype) => this.#learn(prototype));
    return names.some((name) => this.#ambiguous.has(name)) ? undefined : serialize([names, graph]);
  }

  /** Throws if the payload is damaged or has a class that this process has not met. */
  decode(payload: Buffer): Flattened {
    const [names, graph] = deserialize(payload) as [string[], FlatGraph];
    const prototypes = names.map((name) => {
      const prototype = this.#prototypes.get(name);
      if (prototype === undefined || this.#ambiguous.has(name)) throw new Error(`${name} is not known`);
      return prototype;
    });
    return { graph, prototypes };
  }

  #learn(prototype: object | null): string {
    const name = nameOf(prototype);
    if (!this.#prototypes.has(name)) this.#prototypes.set(name, prototype);
    else if (this.#prototypes.get(name) !== prototype) this.#ambiguous.add(name);
    return name;
  }
}
