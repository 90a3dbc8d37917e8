import type { Expression, ParameterDefinition, SourceLocation, SqlNode } from '@tybatis/mapper/tooling';
import type { Condition } from './condition.js';

/** A place in a statement where an expression is read. The expression is stated in parameters alone. */
export interface Reading {
  readonly expression: Expression;
  readonly location: SourceLocation;
  /** The innermost branch around it. */
  readonly branch: Branch | undefined;
}

/** An `<if>`, a `<when>` or an `<otherwise>`. */
export interface Branch extends Reading {
  /** The same for the copies of one branch in the rounds of a loop. */
  readonly origin: object;
  /** Its test as written. */
  readonly test: string | undefined;
  /** Its test holds, and none before it in its `<choose>` does. */
  readonly condition: Condition;
  /** How many loops enclose it. */
  readonly loopDepth: number;
  readonly parts: Part[];
}

/** A `#{}`. */
export interface Slot extends Reading {
  readonly parameter: ParameterDefinition;
}

/** A `${}`. */
export interface Paste extends Reading {
  readonly source: string;
  readonly dependsOnCaller: boolean;
}

/** One line of SQL, with a marker for each slot and paste. */
export interface Line {
  readonly text: string;
  readonly location: SourceLocation;
  /** It is a trim's prefix or suffix. */
  readonly isAffix?: boolean;
}

export type TrimmingNode = Extract<SqlNode, { kind: 'trim' | 'where' | 'set' }>;

export interface Loop {
  readonly kind: 'loop';
  readonly open: Line;
  readonly separator: Line;
  readonly close: Line;
  readonly rounds: readonly (readonly Part[])[];
}

export interface Trim {
  readonly kind: 'trim';
  readonly node: TrimmingNode;
  readonly parts: readonly Part[];
  /** What the element makes of its content. */
  readonly apply: (content: string) => string;
}

export type Part =
  | { readonly kind: 'text'; readonly lines: readonly Line[] }
  | { readonly kind: 'choice'; readonly branches: readonly Branch[] }
  | Trim
  | Loop;

/** A statement's body with its loops unrolled and its tests turned into logic. */
export interface Outline {
  readonly parts: Part[];
  readonly branches: Branch[];
  readonly slots: Slot[];
  readonly pastes: Paste[];
  readonly collections: (Reading & { readonly isNullable: boolean })[];
  readonly binds: Reading[];
}

// Characters for private use, which the tokenizer takes for part of a word.
export const slotPattern = /\uE000(\d+)\uE000/g;
export const pastePattern = /\uE001(\d+)\uE001/g;

export function slotMarker(index: number): string {
  return `\uE000${index}\uE000`;
}

export function pasteMarker(index: number): string {
  return `\uE001${index}\uE001`;
}

/** The branch and those around it. */
export function enclosing(branch: Branch | undefined): Branch[] {
  return branch ? [...enclosing(branch.branch), branch] : [];
}
