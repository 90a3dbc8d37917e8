import { customMethod, TybatisError, type MapperMethod } from 'tybatis';
import { notMoved } from './types.js';

type Operation = MapperMethod['operation'];

/** A method that is called with `Args` and gives `Result`. */
export type Method<Args extends unknown[], Result> = MapperMethod<Operation, (...args: Args) => Promise<Result>>;

/** Stands in for a method that has no TypeScript yet. Replace it with a declaration, or with `customMethod`. */
export function unmoved<Args extends unknown[] = unknown[], Result = unknown>(words: string): Method<Args, Result> {
  return customMethod(() => () => Promise.reject(notMoved(words)));
}

function mapResult<Args extends unknown[], From, To>(
  method: Method<Args, From>,
  convert: (result: From) => To,
): Method<Args, To> {
  return customMethod(
    method,
    (call) =>
      async (...args: Args) =>
        convert(await call(...args)),
  );
}

/** A write that Java declared as boolean: whether it met any row. */
export function asBoolean<Args extends unknown[]>(method: Method<Args, number>): Method<Args, boolean> {
  return mapResult(method, (count) => count > 0);
}

/** A select that Java declared with a primitive type. As there, it fails when the result is null. */
export function notNull<Args extends unknown[], Value>(method: Method<Args, Value | null>): Method<Args, Value> {
  return mapResult(method, (value) => {
    if (value !== null) return value;
    throw new TybatisError('MAPPING_FAILED', 'the select gave null, but its method has a primitive type');
  });
}

/** A select that Java declared as a Set: it gives each value once. Objects are equal if all their fields are. */
export function distinct<Args extends unknown[], Value>(method: Method<Args, Value[]>): Method<Args, Value[]> {
  const keyOf = (value: Value): string =>
    JSON.stringify(value, (_, part: unknown) => (typeof part === 'bigint' ? String(part) : part));
  return mapResult(method, (values) => [...new Map(values.map((value) => [keyOf(value), value])).values()]);
}

/** For SQL that calls a lone list by its argument's name, and also `list`, `collection` or `array`. */
export function withListNames<Args extends unknown[], Result>(
  name: string,
  method: Method<Args, Result>,
): Method<Args, Result> {
  return customMethod(method, (call) => (...args: Args) => {
    const [list, ...rest] = args;
    return call(...([{ [name]: list, list, collection: list, array: list }, ...rest] as Args));
  });
}
