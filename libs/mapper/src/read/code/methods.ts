import { callerLocation } from './caller-location.js';
import type { Call, IsPositional, MapperMethod, MethodOptions, Operation, PageCall } from './code-mapper.js';
import type { SelectOptions, Sql, StatementOptions, WriteOptions } from './statement-options.js';

/** The names of a tuple's members, or just their number for `#{param1}`, `#{param2}` and so on. */
interface Positional<Params> {
  readonly params: { readonly [Index in keyof Params]: string } | Params['length' & keyof Params];
}

/** What a provider is called with. */
type Provided<Params> = IsPositional<Params> extends true ? Readonly<Record<string, unknown>> : Params;

/** `Own` are the options of the statement, and `Shared` those that a method also has when its statement is in XML. */
type Arguments<Params, Own, Shared = unknown> =
  IsPositional<Params> extends true
    ? [options: Shared & Positional<Params>] | [sql: Sql<Provided<Params>>, options: Own & Shared & Positional<Params>]
    : [] | [options: Shared & { readonly params?: never }] | [sql: Sql<Params>, options?: Own & Shared];

type Scalar = string | number | bigint | boolean | Date | Uint8Array | null;

/** Types are gone at run time, so a select of single values has to say so. Otherwise it would give objects. */
type SelectArguments<Params, Row, Shared = unknown> = 0 extends 1 & Row
  ? Arguments<Params, SelectOptions<Provided<Params>>, Shared>
  : [Row] extends [Scalar]
    ? Arguments<Params, SelectOptions<Provided<Params>>, Shared> &
        ({ length: 0 } | [options: object] | [sql: unknown, options: { resultType: unknown } | { resultMap: unknown }])
    : Arguments<Params, SelectOptions<Provided<Params>, Row>, Shared>;

type WriteMethod<Kind extends Operation, Params> = MapperMethod<Kind, Call<Params, Promise<number>>>;

function method<Kind extends Operation>(
  operation: Kind,
  [first, second]: readonly unknown[],
  callee: (...args: never[]) => unknown,
): MapperMethod<Kind, never> {
  const hasOnlyOptions = typeof first === 'object' && first !== null && second === undefined;
  const [sql, options = {}] = (hasOnlyOptions ? [undefined, first] : [first, second]) as [Sql?, MethodOptions?];
  return { operation, sql, options, location: callerLocation(callee) };
}

/** A method that gives the only row, or null. Without SQL it runs the XML statement of the same id. */
export function selectOne<Params = unknown, Row = unknown>(
  ...args: NoInfer<SelectArguments<Params, Row>>
): MapperMethod<'selectOne', Call<Params, Promise<Row | null>>> {
  return method('selectOne', args, selectOne);
}

/** A method that gives all rows. */
export function selectList<Params = unknown, Row = unknown>(
  ...args: NoInfer<SelectArguments<Params, Row>>
): MapperMethod<'selectList', Call<Params, Promise<Row[]>>> {
  return method('selectList', args, selectList);
}

/** A method that gives the rows by their property `mapKey`. */
export function selectMap<Params = unknown, Row = unknown, Key = unknown>(
  ...args: NoInfer<
    SelectArguments<Params, Row, { readonly mapKey?: unknown extends Row ? string : keyof Row & string }>
  >
): MapperMethod<'selectMap', Call<Params, Promise<Map<Key, Row>>>> {
  return method('selectMap', args, selectMap);
}

/** A method that takes `{ page, pageSize }` after its parameters, and gives that page. */
export function selectPage<Params = unknown, Row = unknown>(
  ...args: NoInfer<SelectArguments<Params, Row>>
): MapperMethod<'selectPage', PageCall<Params, Row>> {
  return method('selectPage', args, selectPage);
}

/** A method that streams the rows. */
export function selectCursor<Params = unknown, Row = unknown>(
  ...args: NoInfer<SelectArguments<Params, Row>>
): MapperMethod<'selectCursor', Call<Params, AsyncIterableIterator<Row>>> {
  return method('selectCursor', args, selectCursor);
}

/** A method that gives the number of rows inserted. */
export function insert<Params = unknown>(
  ...args: NoInfer<Arguments<Params, WriteOptions<Provided<Params>>>>
): WriteMethod<'insert', Params> {
  return method('insert', args, insert);
}

/** A method that gives the number of rows matched. */
export function update<Params = unknown>(
  ...args: NoInfer<Arguments<Params, WriteOptions<Provided<Params>>>>
): WriteMethod<'update', Params> {
  return method('update', args, update);
}

/** A method that gives the number of rows deleted. `delete` is a reserved word. */
export function remove<Params = unknown>(
  ...args: NoInfer<Arguments<Params, StatementOptions<Provided<Params>>>>
): WriteMethod<'delete', Params> {
  return method('delete', args, remove);
}
