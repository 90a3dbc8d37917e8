import type { CallOptions, Page, PageRequest } from '../../model/statement-runner.js';
import type { SourceLocation } from '../../base/tybatis-error.js';
import type { MapperOptions, SelectOptions, Sql, WriteOptions } from './statement-options.js';

export type SelectOperation = 'selectOne' | 'selectList' | 'selectMap' | 'selectPage' | 'selectCursor';
export type Operation = SelectOperation | 'insert' | 'update' | 'delete';

export interface MethodOptions extends SelectOptions, WriteOptions {
  readonly params?: number | readonly string[];
  readonly mapKey?: string;
}

/** What `selectOne`, `insert` and the like return. */
export interface MapperMethod<Kind extends Operation = Operation, Signature = unknown> {
  readonly operation: Kind;
  /** @internal Absent when the statement is in XML. */
  readonly sql: Sql | undefined;
  /** @internal */
  readonly options: MethodOptions;
  /** @internal The id under which `@Results` shares the method's result map. */
  readonly resultMapId?: string;
  /** @internal */
  readonly location: SourceLocation;
  /** For the compiler only. */
  readonly signature?: Signature;
}

/** What `defineMapper` returns. */
export interface MapperDeclaration<Methods = Readonly<Record<string, MapperMethod>>> {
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

/** A tuple stands for several arguments. Any other array is one. */
export type IsPositional<Params> = 0 extends 1 & Params
  ? false
  : [Params] extends [readonly unknown[]]
    ? number extends Params['length']
      ? false
      : true
    : false;

type Spread<Params> = Params extends readonly unknown[] ? Params : never;

export type Call<Params, Result> =
  IsPositional<Params> extends true
    ? (...args: [...Spread<Params>, options?: CallOptions]) => Result
    : undefined extends Params
      ? (params?: Params, options?: CallOptions) => Result
      : (params: Params, options?: CallOptions) => Result;

export type PageCall<Params, Row> =
  IsPositional<Params> extends true
    ? (...args: [...Spread<Params>, page: PageRequest, options?: CallOptions]) => Promise<Page<Row>>
    : (params: Params, page: PageRequest, options?: CallOptions) => Promise<Page<Row>>;

type Signatures<Methods> = {
  readonly [
    Name in keyof Methods as Methods[Name] extends MapperMethod ? Name : never
  ]: Methods[Name] extends MapperMethod<Operation, infer Signature> ? Signature : never;
};

/** What `getMapper` gives for a mapper: `MapperOf<typeof orderMapper>`. */
export type MapperOf<Mapper extends CodeMapper> = Mapper extends new () => infer Instance
  ? Signatures<Instance>
  : Mapper extends MapperDeclaration<infer Methods>
    ? Signatures<Methods>
    : never;
