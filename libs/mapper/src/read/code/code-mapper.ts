import type { TableMethodDefinition } from '../../model/table.js';
import type { SourceLocation } from '../../base/tybatis-error.js';
import type { MapperOptions, SelectOptions, Sql, WriteOptions } from './statement-options.js';

export type SelectOperation = 'selectOne' | 'selectList' | 'selectMap' | 'selectPage' | 'selectCursor';
export type Operation = SelectOperation | 'insert' | 'update' | 'delete';

export interface MethodOptions extends SelectOptions, WriteOptions {
  readonly params?: number | readonly string[];
  readonly mapKey?: string;
  readonly statement?: string;
}

/** What `selectOne`, `insert` and the like return. */
export interface MapperMethod<Kind extends Operation = Operation, Signature = unknown, Naming = unknown> {
  readonly operation: Kind;
  /** @internal Absent when the statement is in XML. */
  readonly sql: Sql | undefined;
  /** @internal */
  readonly options: MethodOptions;
  /** @internal The id under which `@Results` shares the method's result map. */
  readonly resultMapId?: string;
  /** @internal */
  readonly tableMethod?: TableMethodDefinition;
  /** @internal From `customMethod`: makes the function that callers get. */
  readonly custom?: (call: unknown, mapper: object) => unknown;
  /** @internal It is code alone, so `operation` means nothing. */
  readonly hasNoStatement?: boolean;
  /** @internal */
  readonly location: SourceLocation;
  /** For the compiler only. */
  readonly signature?: Signature;
  /** For the compiler only. A method without type arguments has here the names that its options give. */
  readonly naming?: Naming;
}

/** What `defineMapper` returns. No property has the type `Namespace`, so mappers with the same methods are of one type. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- MapperOf reads it
export interface MapperDeclaration<Methods = Readonly<Record<string, MapperMethod>>, Namespace = string> {
  readonly namespace: string;
  readonly methods: Methods;
  /** @internal */
  readonly options: MapperOptions;
  /** @internal */
  readonly location: SourceLocation;
}

export type MapperClass = new () => object;

/** The result of `defineMapper`, or a class with `@Mapper`. */
export type CodeMapper = MapperDeclaration<object> | MapperClass;
