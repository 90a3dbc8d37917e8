import type { JavaType, Method } from '../java/syntax.js';
import type { Type } from '../java/type-index.js';
import type { TablePlan } from './plan-table.js';

export type Declarer =
  'selectOne' | 'selectList' | 'selectMap' | 'selectPage' | 'selectCursor' | 'insert' | 'update' | 'remove';

export interface Argument {
  /** Its name in Java. */
  readonly label: string;
  readonly type: Type;
  /** The SQL tests it, so null has a meaning. */
  readonly isTested?: boolean;
  /** The SQL pastes it with `${}`. */
  readonly isPasted?: boolean;
}

/** A method that runs a statement. */
export interface Call {
  readonly declarer: Declarer;
  readonly sql?: string | undefined;
  readonly options: Readonly<Record<string, unknown>>;
  /** The result maps that its annotations define, by id. */
  readonly resultMaps?: Readonly<Record<string, object>> | undefined;
  readonly args: readonly Argument[];
  readonly row?: Type | undefined;
  readonly key?: Type | undefined;
  /** The function of support/methods.ts that gives its result Java's form. */
  readonly adapter?: 'asBoolean' | 'notNull' | 'distinct' | undefined;
  /** The SQL calls its lone list by two kinds of names. */
  readonly hasListNames?: boolean;
}

/** A method of an interface, as a mapper that has or inherits it sees it. */
export interface Signature {
  readonly method: Method;
  readonly owner: JavaType;
  readonly parameters: readonly Type[];
  readonly returns: Type;
}

export interface MethodPlan {
  /** Java's name, with a number for an overload. */
  readonly name: string;
  readonly signature: Signature;
  /** A string is why it is not moved, and what to do. */
  call: Call | string;
}

/** What is to be written for one interface. */
export interface MapperPlan {
  readonly source: JavaType;
  readonly methods: MethodPlan[];
  table: TablePlan | undefined;
  /** The interfaces whose default methods it inherits, the farthest first. */
  readonly defaultsFrom: readonly JavaType[];
  /** Methods that are not written, since a table method has their name, with why if they are lost by that. */
  readonly shadowed: { readonly signature: Signature; readonly problem: string | undefined }[];
  /** `cache` and `cacheRef`. */
  options: Record<string, unknown>;
}
