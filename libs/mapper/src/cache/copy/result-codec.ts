import { deserialize, serialize } from 'node:v8';
import type { Class, FlatGraph, Flattened } from './flat-graph.js';

/** Carries one statement's results between processes, where a class is known only by its name. */
export class ResultCodec {
  readonly #classes = new Map<string, Class | null>();
  readonly #ambiguous = new Set<string>();

  /** Further classes are learnt from the results that this process reads itself. */
  constructor(classes: Iterable<Class>) {
    for (const type of [null, Object, ...classes]) this.#learn(type);
  }

  /** Undefined if another process could mistake one of its classes, or the attachment is no plain data. */
  encode({ graph, classes }: Flattened, attachment?: unknown): Buffer | undefined {
    const names = classes.map((type) => this.#learn(type));
    if (names.some((name) => this.#ambiguous.has(name))) return undefined;
    try {
      return serialize([names, graph, attachment]);
    } catch {
      return undefined;
    }
  }

  /** Throws if the payload is damaged or has a class that this process has not met. */
  decode(payload: Buffer): Flattened & { readonly attachment: unknown } {
    const [names, graph, attachment] = deserialize(payload) as [string[], FlatGraph, unknown];
    const classes = names.map((name) => {
      const type = this.#classes.get(name);
      if (type === undefined || this.#ambiguous.has(name)) throw new Error(`${name} is not known`);
      return type;
    });
    return { graph, classes, attachment };
  }

  #learn(type: Class | null): string {
    const name = type === null ? 'null' : `class ${type.name}`;
    if (!this.#classes.has(name)) this.#classes.set(name, type);
    else if (this.#classes.get(name) !== type) this.#ambiguous.add(name);
    return name;
  }
}
