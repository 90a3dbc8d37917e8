import { classOf, type FlatGraph, type Flattened, type Shape, type Slot } from './flat-graph.js';

interface ClassFacts {
  readonly hasHiddenState: boolean;
  readonly constants: ReadonlyMap<unknown, string>;
}

/** Private fields, as written or as compilers lower them, and the internal slots of built-in classes. */
const hiddenStatePattern = /\.#[\p{L}_$]|__(?:classP|p)rivate|\[native code\]/u;
const factsByPrototype = new WeakMap<object, ClassFacts>();
const plainFacts: ClassFacts = { hasHiddenState: false, constants: new Map() };

function factsOf(prototype: object | null): ClassFacts {
  if (prototype === null || prototype === Object.prototype) return plainFacts;
  let facts = factsByPrototype.get(prototype);
  if (facts === undefined) {
    const type = Object.hasOwn(prototype, 'constructor') ? classOf(prototype) : undefined;
    const statics = Object.entries(Object.getOwnPropertyDescriptors(type ?? {}));
    facts = {
      hasHiddenState:
        (type !== undefined && hiddenStatePattern.test(Function.prototype.toString.call(type))) ||
        factsOf(Object.getPrototypeOf(prototype) as object | null).hasHiddenState,
      constants: new Map(statics.map(([name, { value }]) => [value, name])),
    };
    factsByPrototype.set(prototype, facts);
  }
  return facts;
}

class Flattener {
  readonly #shapes: Shape[] = [];
  readonly #shapeIndexes = new Map<string, number>();
  readonly #prototypes: (object | null)[] = [];
  readonly #references = new Map<object, readonly [number]>();
  readonly #nodeShapes: number[] = [];
  readonly #nodes: FlatGraph['nodes'][number][] = [];

  flatten(result: unknown): Flattened {
    this.#slot([result]);
    // The loop also visits what is added while it runs.
    for (const value of this.#references.keys()) this.#visit(value);
    const graph = { shapes: this.#shapes, nodeShapes: this.#nodeShapes, nodes: this.#nodes };
    return { graph, prototypes: this.#prototypes };
  }

  readonly #slot = (value: unknown): Slot => {
    if (typeof value === 'function' || typeof value === 'symbol') throw new Error(`it holds a ${typeof value}`);
    if (typeof value !== 'object' || value === null) return value as Slot;
    let reference = this.#references.get(value);
    if (reference === undefined) this.#references.set(value, (reference = [this.#references.size]));
    return reference;
  };

  #visit(value: object): void {
    const prototype = Object.getPrototypeOf(value) as object | null;
    switch (prototype) {
      case Array.prototype:
        return this.#add({ kind: 'array' }, Array.from(value as unknown[], this.#slot));
      case Date.prototype:
        return this.#add({ kind: 'date' }, [(value as Date).getTime()]);
      case Buffer.prototype:
        return this.#add({ kind: 'buffer' }, new Uint8Array(value as Buffer));
      case Uint8Array.prototype:
        return this.#add({ kind: 'bytes' }, new Uint8Array(value as Uint8Array));
      case Set.prototype:
        return this.#add({ kind: 'set' }, Array.from(value as Set<unknown>, this.#slot));
      case Map.prototype:
        return this.#add({ kind: 'map' }, [...(value as Map<unknown, unknown>)].flat().map(this.#slot));
      default:
        return this.#visitObject(value, prototype);
    }
  }

  #visitObject(value: object, prototype: object | null): void {
    if (!this.#prototypes.includes(prototype)) this.#prototypes.push(prototype);
    const type = this.#prototypes.indexOf(prototype);
    const { constants, hasHiddenState } = factsOf(prototype);
    const name = constants.get(value);
    if (name !== undefined) return this.#add({ kind: 'constant', type, name }, []);
    const keys = Object.keys(value);
    if (hasHiddenState || Reflect.ownKeys(value).length > keys.length) {
      throw new Error(`an instance of ${classOf(prototype)?.name ?? 'Object'} has private or hidden fields`);
    }
    this.#add({ kind: 'object', type, keys }, Object.values(value).map(this.#slot));
  }

  #add(shape: Shape, node: FlatGraph['nodes'][number]): void {
    const signature = 'type' in shape ? JSON.stringify(shape) : shape.kind;
    let index = this.#shapeIndexes.get(signature);
    if (index === undefined) this.#shapeIndexes.set(signature, (index = this.#shapes.push(shape) - 1));
    this.#nodeShapes.push(index);
    this.#nodes.push(node);
  }
}

/** Throws, with the reason, if a copy of the result would not be faithful. */
export function flatten(result: unknown): Flattened {
  return new Flattener().flatten(result);
}
