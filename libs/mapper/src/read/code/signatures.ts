import type { CallOptions, Page, PageRequest } from '../../model/statement-runner.js';
import type { CodeMapper, MapperDeclaration, MapperMethod, Operation } from './code-mapper.js';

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

/** How a method of each operation is called. */
export type SignatureOf<Kind extends Operation, Params, Row = never, Key = never> = {
  selectOne: Call<Params, Promise<Row | null>>;
  selectList: Call<Params, Promise<Row[]>>;
  selectMap: Call<Params, Promise<Map<Key, Row>>>;
  selectPage: PageCall<Params, Row>;
  selectCursor: Call<Params, AsyncIterableIterator<Row>>;
  insert: Call<Params, Promise<number>>;
  update: Call<Params, Promise<number>>;
  delete: Call<Params, Promise<number>>;
}[Kind];

/** What the options of a method without type arguments say. `keys` has, for each argument, the names that it goes by. */
interface Naming<Keys = unknown, MapKey = unknown> {
  readonly keys: Keys;
  readonly mapKey: MapKey;
}

type PropertyType<Owner, Name> = [Extract<Name, keyof Owner>] extends [never]
  ? unknown
  : Owner[Extract<Name, keyof Owner>];

/** A statement with one parameter also takes the bare value. Several arguments always travel in the object. */
type ArgumentTypes<Params, Keys> = Keys extends readonly unknown[]
  ? { [Index in keyof Keys]: PropertyType<Exclude<Params, BareValue>, Keys[Index]> }
  : Params;

type BareValue = string | number | bigint | boolean | Date | Uint8Array | readonly unknown[] | null | undefined;

/** A method's parameters are compared both ways, so a mapper with generated types also fits the type without them. */
type Lenient<Signature> = Signature extends (...args: infer Args) => infer Result
  ? { call(...args: Args): Result }['call']
  : never;

type MethodOf<Method, Entry> =
  Method extends MapperMethod<infer Kind, infer Declared, infer Names>
    ? Names extends Naming
      ? Entry extends { params: infer Params; result: infer Row }
        ? SignatureOf<Kind, ArgumentTypes<Params, Names['keys']>, Row, KeyType<Row, Names['mapKey']>>
        : Lenient<Declared>
      : Declared
    : never;

/** A null row has a null key. */
type KeyType<Row, Name> = Row extends null ? null : PropertyType<Row, Name>;

type Signatures<Methods, Namespace, Statements> = {
  readonly [Name in keyof Methods as Methods[Name] extends MapperMethod ? Name : never]: MethodOf<
    Methods[Name],
    PropertyType<Statements, `${Namespace & string}.${Name & string}`>
  >;
};

/**
 * What `getMapper` gives for a mapper. Given `Statements`, a method without type arguments has the types of its statement.
 * A decorator cannot tell the compiler a namespace, so for that a class needs `static readonly namespace = 'orders'`.
 *
 * @example
 * const orders: MapperOf<typeof orderMapper, Statements> = db.getMapper(orderMapper);
 */
export type MapperOf<Mapper extends CodeMapper, Statements = unknown> = Mapper extends new () => infer Instance
  ? Signatures<Instance, PropertyType<Mapper, 'namespace'>, Statements>
  : Mapper extends MapperDeclaration<infer Methods, infer Namespace>
    ? Signatures<Methods, Namespace, Statements>
    : never;
