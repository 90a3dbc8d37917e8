import { types } from 'node:util';
import { microsecondsOf } from '../../driver/microseconds.js';
import { copyAnswersAlike, hasHiddenState } from './hidden-state.js';
import { type Class, type FlatGraph, type Flattened, type Shape, type Slot } from './flat-graph.js';

type Node = FlatGraph['nodes'][number];

interface ClassFacts {
  readonly hasHiddenState: boolean;
  readonly constants: ReadonlyMap<unknown, string>;
}

const containerPrototypes = new Set<object | null>([Date.prototype, Map.prototype, Set.prototype]);
const factsByClass = new WeakMap<Class, ClassFacts>();
const plainFacts: ClassFacts = { hasHiddenState: false, constants: new Map() };

function factsOf(type: Class | null): ClassFacts {
  if (type === null || type === Object) return plainFacts;
  let facts = factsByClass.get(type);
  if (facts === undefined) {
    const statics = Object.entries(Object.getOwnPropertyDescriptors(type as object));
    facts = {
      hasHiddenState: hasHiddenState(type),
      constants: new Map(statics.map(([name, { value }]) => [value, name])),
    };
    factsByClass.set(type, facts);
  }
  return facts;
}

function classOf(value: object, prototype: object | null): Class | null {
  if (prototype === null) return null;
  const type: unknown = typeof value.constructor === 'function' ? value.constructor : prototype.constructor;
  if (typeof type === 'function' && type.prototype === prototype) return type;
  throw new Error('it holds an object whose prototype belongs to no class');
}

class Flattener {
  readonly #shapes: Shape[] = [];
  readonly #shapeIndexes = new Map<string, number>();
  readonly #classes: (Class | null)[] = [];
  readonly #references = new Map<object, readonly [number]>();
  /** The classes of which an instance has been seen to survive copying. */
  readonly #tried = new Set<Class | null>([null, Object]);
  readonly #nodeShapes: number[] = [];
  readonly #nodes: Node[] = [];

  flatten(result: unknown): Flattened {
    this.#slot([result]);
    // The loop also visits what is added while it runs.
    for (const value of this.#references.keys()) this.#add(...this.#describe(value));
    const graph = { shapes: this.#shapes, nodeShapes: this.#nodeShapes, nodes: this.#nodes };
    return { graph, classes: this.#classes };
  }

  readonly #slot = (value: unknown): Slot => {
    if (typeof value === 'function' || typeof value === 'symbol') throw new Error(`it holds a ${typeof value}`);
    if (typeof value !== 'object' || value === null) return value as Slot;
    let reference = this.#references.get(value);
    if (reference === undefined) this.#references.set(value, (reference = [this.#references.size]));
    return reference;
  };

  #describe(value: object): [Shape, Node] {
    const prototype = Object.getPrototypeOf(value) as object | null;
    if (types.isProxy(value)) throw new Error('it holds a proxy');
    if (containerPrototypes.has(prototype) && Reflect.ownKeys(value).length > 0) {
      throw new Error('it holds a Date, Map or Set with properties');
    }
    switch (prototype) {
      case Array.prototype:
        if (Object.keys(value).length > (value as unknown[]).length) throw new Error('it holds a list with properties');
        return [{ kind: 'array' }, Array.from(value as unknown[], this.#slot)];
      case Date.prototype:
        return [{ kind: 'date' }, [(value as Date).getTime(), microsecondsOf(value as Date)]];
      case Buffer.prototype:
        return [{ kind: 'buffer' }, new Uint8Array(value as Buffer)];
      case Uint8Array.prototype:
        return [{ kind: 'bytes' }, new Uint8Array(value as Uint8Array)];
      case Set.prototype:
        return [{ kind: 'set' }, Array.from(value as Set<unknown>, this.#slot)];
      case Map.prototype:
        return [{ kind: 'map' }, [...(value as Map<unknown, unknown>)].flat().map(this.#slot)];
      default:
        return this.#describeObject(value, classOf(value, prototype));
    }
  }

  #describeObject(value: object, owner: Class | null): [Shape, Node] {
    if (!this.#classes.includes(owner)) this.#classes.push(owner);
    const type = this.#classes.indexOf(owner);
    const facts = factsOf(owner);
    const name = facts.constants.get(value);
    if (name !== undefined) return [{ kind: 'constant', type, name }, []];
    const keys = Object.keys(value);
    if (facts.hasHiddenState || Reflect.ownKeys(value).length > keys.length || !this.#survives(value, owner)) {
      throw new Error(`an instance of ${owner?.name ?? 'Object'} has private or hidden fields`);
    }
    const values: unknown[] = Object.values(value);
    const holdsClass = owner !== null && values[keys.indexOf('constructor')] === owner;
    if (holdsClass) values[keys.indexOf('constructor')] = null;
    return [{ kind: 'object', type, keys, holdsClass }, values.map(this.#slot)];
  }

  #survives(value: object, owner: Class | null): boolean {
    if (this.#tried.has(owner)) return true;
    this.#tried.add(owner);
    return copyAnswersAlike(value);
  }

  #add(shape: Shape, node: Node): void {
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
