import type { Environment } from '../../model/environment.js';
import { hasField } from './fields.js';
import { nameReader } from './members.js';
import { TybatisError } from '../../base/tybatis-error.js';
import { isMapLike, isPlainObject } from './values.js';

/** What was passed to a statement: named parameters, one list, or one value that answers to every name. */
export type ParameterShape = 'named' | 'list' | 'value';

/** What names stand for during one call. */
export interface Bindings {
  readonly params: unknown;
  readonly shape: ParameterShape;
  /** The value of each `<bind>`, item and index, and undefined while it has none. */
  readonly slots: unknown[];
  /** `#this` inside a projection or selection. */
  element: unknown;
  variables: Map<string, unknown> | undefined;
}

export interface NameScope {
  readonly env: Environment;
  /** The slot of each name that the statement binds anywhere. */
  readonly slots: ReadonlyMap<string, number>;
}

export type Evaluate = (bindings: Bindings) => unknown;

const listNames = new Set(['list', 'collection', 'array', 'param1', 'arg0']);

export function shapeOf(params: unknown, { types }: Environment): ParameterShape {
  if (typeof params !== 'object' || params === null) return 'value';
  if (isPlainObject(params)) return 'named';
  if (Array.isArray(params) || params instanceof Set) return 'list';
  if (params instanceof Promise)
    throw new TybatisError('INVALID_PARAMETER', 'the parameters are a promise; await it first');
  return isMapLike(params) && !types.hasHandlerFor(params) ? 'named' : 'value';
}

/** Reads a name from what was passed. Gives undefined when there is no such parameter. */
function parameterReader(name: string, env: Environment): Evaluate {
  if (name === '_parameter') return ({ params }) => params ?? null;
  if (name === '_databaseId') return () => env.databaseId ?? null;
  const read = nameReader(name);
  const namesList = listNames.has(name);
  return ({ params, shape }) => {
    if (shape === 'named') return read(params);
    if (shape === 'value') return isMapLike(params) && hasField(params, name) ? read(params) : params;
    if (namesList) return params;
    // Taking it for null would drop the very condition that the list was meant for.
    const advice = `it is called list, collection or array; pass { ${name}: [...] } to name it`;
    throw new TybatisError('INVALID_PARAMETER', `"${name}" is not a parameter: a lone list was passed, and ${advice}`);
  };
}

/** A bound name hides a parameter. */
export function nameEvaluator(name: string, { env, slots }: NameScope): Evaluate {
  const readParameter = parameterReader(name, env);
  const slot = slots.get(name);
  if (slot === undefined) return readParameter;
  return (bindings) => {
    const value = bindings.slots[slot];
    return value === undefined ? readParameter(bindings) : value;
  };
}
