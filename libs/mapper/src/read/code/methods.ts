import { callerLocation } from './caller-location.js';
import type { MapperMethod, MethodOptions, Operation } from './code-mapper.js';
import type { IsPositional, SignatureOf } from './signatures.js';
import type { SelectOptions, Sql, StatementOptions, WriteOptions } from './statement-options.js';

/** The names of a tuple's members, or just their number for `#{param1}`, `#{param2}` and so on. */
interface Positional<Params> {
  readonly params: { readonly [Index in keyof Params]: string } | Params['length' & keyof Params];
}

interface Elsewhere {
  /** The id of the statement to run, if it is not the method's name: in full, or within the mapper's namespace. */
  readonly statement?: string;
}

/** What a provider is called with. */
type Provided<Params> = IsPositional<Params> extends true ? Readonly<Record<string, unknown>> : Params;

/** `Own` are the options of the statement, and `Shared` those that a method also has when its statement is in XML. */
type Arguments<Params, Own, Shared = unknown> =
  IsPositional<Params> extends true
    ? | [options: Shared & Elsewhere & Positional<Params>]
      | [sql: Sql<Provided<Params>>, options: Own & Shared & Positional<Params>]
    : [] | [options: Shared & Elsewhere & { readonly params?: never }] | [sql: Sql<Params>, options?: Own & Shared];

type Scalar = string | number | bigint | boolean | Date | Uint8Array | null;

/** Types are gone at run time, so a select of single values has to say so. Otherwise it would give objects. */
type SelectArguments<Params, Row, Shared = unknown> = 0 extends 1 & Row
  ? Arguments<Params, SelectOptions<Provided<Params>>, Shared>
  : [Row] extends [Scalar]
    ? Arguments<Params, SelectOptions<Provided<Params>>, Shared> &
        ({ length: 0 } | [options: object] | [sql: unknown, options: { resultType: unknown } | { resultMap: unknown }])
    : Arguments<Params, SelectOptions<Provided<Params>, Row>, Shared>;

/** For each argument, the names that it goes by in the SQL. `argumentKeys` gives them at run time. */
type KeysOf<Names, Found extends unknown[] = []> = Names extends readonly [infer Name, ...infer Rest]
  ? KeysOf<Rest, [...Found, Name | NextPosition<Found>]>
  : Names extends number
    ? Found['length'] extends Names | MostCounted
      ? Found
      : KeysOf<Names, [...Found, `arg${Found['length']}` | NextPosition<Found>]>
    : Found;

type NextPosition<Found extends unknown[]> = `param${[...Found, unknown]['length'] & number}`;

/** Ends the counting, should `params` be negative or a fraction. */
type MostCounted = 64;

/**
 * Each declaration's last type parameter is `Given`: its arguments, as the compiler infers them. Any type argument turns
 * inference off, and leaves this default.
 */
type NotInferred = readonly unknown[];

type OptionOf<Given, Name extends string> = Given extends readonly [...unknown[], Record<Name, infer Value>]
  ? Value
  : undefined;

type GivenKeys<Given> = KeysOf<OptionOf<Given, 'params'>> extends [] ? undefined : KeysOf<OptionOf<Given, 'params'>>;

type Unknowns<Keys> = { [Index in keyof Keys]: unknown };

/** Without type arguments, `params` alone says that there are several arguments. */
type ParamsOf<Params, Given> = GivenKeys<Given> extends undefined ? Params : Unknowns<GivenKeys<Given>>;

/** Is always `Allowed`. The other branch is what lets the compiler infer `Given`. */
type Checked<Given extends NotInferred, Allowed extends NotInferred> = [Given] extends [never]
  ? Given
  : NoInfer<Allowed>;

type Declared<Kind extends Operation, Given, Params, Row = never, Key = never> = MapperMethod<
  Kind,
  SignatureOf<Kind, ParamsOf<Params, Given>, Row, Key>,
  NotInferred extends Given ? unknown : { keys: GivenKeys<Given>; mapKey: OptionOf<Given, 'mapKey'> }
>;

function method<Kind extends Operation>(
  operation: Kind,
  [first, second]: readonly unknown[],
  callee: (...args: never[]) => unknown,
): MapperMethod<Kind, never, never> {
  const hasOnlyOptions = typeof first === 'object' && first !== null && second === undefined;
  const [sql, options = {}] = (hasOnlyOptions ? [undefined, first] : [first, second]) as [Sql?, MethodOptions?];
  return { operation, sql, options, location: callerLocation(callee) };
}

/**
 * A method that gives the only row, or null. Without SQL it runs the XML statement of the same id.
 *
 * @example
 * defineMapper('notes', { byId: selectOne<{ id: number }, Note>('select id, body from note where id = #{id}') });
 */
export function selectOne<Params = unknown, Row = unknown, const Given extends NotInferred = NotInferred>(
  ...args: Checked<Given, SelectArguments<ParamsOf<Params, Given>, Row>>
): Declared<'selectOne', Given, Params, Row> {
  return method('selectOne', args, selectOne);
}

/**
 * A method that gives all rows.
 *
 * @example
 * defineMapper('notes', { all: selectList<undefined, Note>('select id, body from note order by id') });
 */
export function selectList<Params = unknown, Row = unknown, const Given extends NotInferred = NotInferred>(
  ...args: Checked<Given, SelectArguments<ParamsOf<Params, Given>, Row>>
): Declared<'selectList', Given, Params, Row> {
  return method('selectList', args, selectList);
}

/** A method that gives the rows by their property `mapKey`. */
export function selectMap<
  Params = unknown,
  Row = unknown,
  Key = unknown,
  const Given extends NotInferred = NotInferred,
>(
  ...args: Checked<
    Given,
    SelectArguments<
      ParamsOf<Params, Given>,
      Row,
      { readonly mapKey?: unknown extends Row ? string : keyof Row & string }
    >
  >
): Declared<'selectMap', Given, Params, Row, Key> {
  return method('selectMap', args, selectMap);
}

/**
 * A method that takes `{ page, pageSize }` after its parameters, and gives that page.
 *
 * @example
 * const notes = defineMapper('notes', { list: selectPage<{ by: string }, Note>() }); // its SQL is in XML
 * const { items, total } = await db.getMapper(notes).list({ by: 'ann' }, { page: 1, pageSize: 20 });
 */
export function selectPage<Params = unknown, Row = unknown, const Given extends NotInferred = NotInferred>(
  ...args: Checked<Given, SelectArguments<ParamsOf<Params, Given>, Row>>
): Declared<'selectPage', Given, Params, Row> {
  return method('selectPage', args, selectPage);
}

/** A method that streams the rows. */
export function selectCursor<Params = unknown, Row = unknown, const Given extends NotInferred = NotInferred>(
  ...args: Checked<Given, SelectArguments<ParamsOf<Params, Given>, Row>>
): Declared<'selectCursor', Given, Params, Row> {
  return method('selectCursor', args, selectCursor);
}

/**
 * A method that gives the number of rows inserted.
 *
 * @example
 * defineMapper('notes', {
 *   add: insert<{ id?: number; body: string }>('insert into note (body) values (#{body})', { keyProperty: 'id' }),
 * });
 */
export function insert<Params = unknown, const Given extends NotInferred = NotInferred>(
  ...args: Checked<Given, Arguments<ParamsOf<Params, Given>, WriteOptions<Provided<ParamsOf<Params, Given>>>>>
): Declared<'insert', Given, Params> {
  return method('insert', args, insert);
}

/** A method that gives the number of rows matched. */
export function update<Params = unknown, const Given extends NotInferred = NotInferred>(
  ...args: Checked<Given, Arguments<ParamsOf<Params, Given>, WriteOptions<Provided<ParamsOf<Params, Given>>>>>
): Declared<'update', Given, Params> {
  return method('update', args, update);
}

/** A method that gives the number of rows deleted. `delete` is a reserved word. */
export function remove<Params = unknown, const Given extends NotInferred = NotInferred>(
  ...args: Checked<Given, Arguments<ParamsOf<Params, Given>, StatementOptions<Provided<ParamsOf<Params, Given>>>>>
): Declared<'delete', Given, Params> {
  return method('delete', args, remove);
}
