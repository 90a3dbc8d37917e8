import { textCache } from '../../base/text-cache.js';
import { withMicroseconds } from '../../driver/microseconds.js';
import type { Class, Flattened, Shape, Slot } from './flat-graph.js';

/** Objects are made first and linked afterwards, which is what lets them form cycles. */
interface Builder<Made = unknown, Node = readonly Slot[]> {
  create(node: Node, type: Class | null): Made;
  link?(made: Made, node: Node, all: readonly unknown[]): void;
}

interface Step {
  readonly builder: Builder<unknown, unknown>;
  readonly node: unknown;
  readonly type: Class | null;
  readonly index: number;
}

function isReference(slot: Slot): slot is readonly [number] {
  return typeof slot === 'object' && slot !== null;
}

function resolve(slot: Slot, all: readonly unknown[]): unknown {
  return isReference(slot) ? all[slot[0]] : slot;
}

const builders = {
  array: {
    // Not `slice`: under Jest, a node that came from a shared store is a list of another context.
    create: (node) => [...node],
    link(array, node, all) {
      for (let at = 0; at < node.length; at += 1) array[at] = resolve(node[at], all);
    },
  } satisfies Builder<unknown[]>,
  set: {
    create: () => new Set(),
    link: (set, node, all) => node.forEach((slot) => set.add(resolve(slot, all))),
  } satisfies Builder<Set<unknown>>,
  map: {
    create: () => new Map(),
    link(map, node, all) {
      for (let at = 0; at < node.length; at += 2) map.set(resolve(node[at], all), resolve(node[at + 1], all));
    },
  } satisfies Builder<Map<unknown, unknown>>,
  date: { create: (node) => withMicroseconds(new Date(node[0] as number), node[1] as number) } satisfies Builder,
  buffer: { create: (node) => Buffer.from(node) } satisfies Builder<Buffer, Uint8Array>,
  bytes: { create: (node) => new Uint8Array(node) } satisfies Builder<Uint8Array, Uint8Array>,
};

const objectBuilders = textCache<Builder>();

/** Code for one layout keeps every property access monomorphic. A loop over the keys takes over twice the CPU time. */
function objectBuilder({ keys, holdsClass }: Shape & { kind: 'object' }, isPlain: boolean): Builder {
  const names = keys.map((key) => JSON.stringify(key));
  const signature = [isPlain, holdsClass, ...names].join();
  let builder = objectBuilders.get(signature);
  if (builder === undefined) {
    const fields = names.map((name, at) => {
      if (holdsClass && name === '"constructor"') return 'constructor: type';
      // Only a computed `__proto__` is an ordinary property.
      return `${name === '"__proto__"' ? `[${name}]` : name}: node[${at}]`;
    });
    const links = names.map(
      (name, at) => `if (typeof (slot = node[${at}]) === 'object' && slot !== null) made[${name}] = all[slot[0]];`,
    );
    const source = `'use strict'; return {
      create: (node, type) => ({ ${isPlain ? '' : '__proto__: type && type.prototype,'} ${fields.join()} }),
      link(made, node, all) { let slot; ${links.join('\n')} },
    };`;
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- names enter only as escaped literals
    builder = (new Function(source) as () => Builder)();
    objectBuilders.set(signature, builder);
  }
  return builder;
}

function builderOf(shape: Shape, classes: Flattened['classes']): Pick<Step, 'builder' | 'type'> {
  if (!('type' in shape)) return { builder: builders[shape.kind], type: null };
  const type = classes[shape.type] ?? null;
  if (shape.kind === 'object') return { builder: objectBuilder(shape, type === Object), type };
  const constant: unknown = Object.getOwnPropertyDescriptor(type, shape.name)?.value;
  if (constant === undefined) throw new Error(`there is no constant ${shape.name}`);
  return { builder: { create: () => constant }, type };
}

/** Makes the result anew with each call. */
export class Copier {
  readonly #graph: Flattened['graph'];
  readonly #steps: readonly Step[];
  readonly #linkSteps: readonly Step[];

  constructor({ graph, classes }: Flattened) {
    const byShape = graph.shapes.map((shape) => builderOf(shape, classes));
    this.#graph = graph;
    this.#steps = graph.nodes.map((node, index) => {
      const { builder, type } = byShape[graph.nodeShapes[index] as number] as Step;
      return { builder, type, node, index };
    });
    this.#linkSteps = this.#steps.filter(
      ({ builder, node }) =>
        builder === builders.set || builder === builders.map || (Array.isArray(node) && node.some(isReference)),
    );
  }

  copy(): unknown {
    return (this.#build()[0] as unknown[])[0];
  }

  /** A copy whose objects and lists cannot be changed. */
  frozenCopy(): unknown {
    const { shapes, nodeShapes } = this.#graph;
    const all = this.#build();
    for (const [index, shape] of nodeShapes.entries()) {
      const kind = shapes[shape]?.kind;
      if (kind === 'object' || kind === 'array') Object.freeze(all[index]);
    }
    return (all[0] as unknown[])[0];
  }

  #build(): unknown[] {
    const all = this.#steps.map(({ builder, node, type }) => builder.create(node, type));
    for (const { builder, node, index } of this.#linkSteps) builder.link?.(all[index], node, all);
    return all;
  }
}
