import { TybatisError } from '../../base/tybatis-error.js';
import { callerLocation } from './caller-location.js';
import type { MapperMethod, Operation } from './code-mapper.js';
import { isMapperMethod } from './declarations.js';

/**
 * A method that runs a statement through a function of your own. `wrap` gets the method as it was declared.
 *
 * @example
 * const touch = customMethod(update<number>(), (call) => async (id: number) => (await call(id)) > 0);
 */
export function customMethod<Kind extends Operation, Declared, Signature extends (...args: never[]) => unknown>(
  method: MapperMethod<Kind, Declared>,
  wrap: (call: Declared) => Signature,
): MapperMethod<Kind, Signature>;
/**
 * A method without a statement. `make` gets the mapper, in the same session. Say in its type which methods you call.
 *
 * @example
 * const first = customMethod((self: { byId(id: number): Promise<Note | null> }) => () => self.byId(1));
 */
export function customMethod<Signature extends (...args: never[]) => unknown>(
  make: (self: never) => Signature,
): MapperMethod<Operation, Signature>;
export function customMethod(first: unknown, wrap?: (call: unknown) => unknown): MapperMethod {
  if (isMapperMethod(first) && typeof wrap === 'function') {
    const { custom: inner } = first;
    return { ...first, custom: (call, mapper) => wrap(inner ? inner(call, mapper) : call) };
  }
  if (typeof first !== 'function')
    throw new TybatisError('INVALID_MAPPER', 'customMethod takes a method and a function, or a function alone');
  const make = first as (self: object) => (...args: unknown[]) => unknown;
  return {
    operation: 'selectOne',
    sql: undefined,
    options: {},
    hasNoStatement: true,
    custom(_call, mapper) {
      // Made at the first call, when the mapper has all its methods.
      let made: ((...args: unknown[]) => unknown) | undefined;
      return (...args: unknown[]) => (made ??= make(mapper))(...args);
    },
    location: callerLocation(customMethod),
  };
}
