/** A primitive, or the index of a node in a list of one. */
export type Slot = string | number | bigint | boolean | null | undefined | readonly [number];

export type Shape =
  | { readonly kind: 'array' | 'map' | 'set' | 'date' | 'buffer' | 'bytes' }
  /** `holdsClass`: its key `constructor` is its class, as in the numbers of decimal.js and big.js. */
  | { readonly kind: 'object'; readonly type: number; readonly keys: readonly string[]; readonly holdsClass: boolean }
  /** A static member of its own class, such as an enum's constant, whose identity matters. */
  | { readonly kind: 'constant'; readonly type: number; readonly name: string };

/**
 * A result as plain lists, which no caller can reach and any process can read. Cycles and shared objects are references
 * by index, so nothing that walks it recurses. Node 0 is a list that holds the result.
 */
export interface FlatGraph {
  readonly shapes: readonly Shape[];
  /** For each node, the index of its shape. */
  readonly nodeShapes: readonly number[];
  readonly nodes: readonly (readonly Slot[] | Uint8Array)[];
}

export interface Class {
  readonly name: string;
  readonly prototype: unknown;
}

export interface Flattened {
  readonly graph: FlatGraph;
  /** What the `type` of a shape is an index of. Null stands for objects without a prototype. */
  readonly classes: readonly (Class | null)[];
}
