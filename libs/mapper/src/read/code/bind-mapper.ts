import type { CallOptions, PageRequest, StatementRunner } from '../../model/statement-runner.js';
import type { CodeMapper, MapperMethod } from './code-mapper.js';
import { declarationOf } from './declarations.js';

type BoundMethod = (params: unknown, second?: unknown, third?: unknown) => unknown;

function callOf(id: string, { operation, options }: MapperMethod, runner: StatementRunner): BoundMethod {
  if (operation === 'selectPage') {
    return (params, page, call) => runner.selectPage(id, params, page as PageRequest, call as CallOptions);
  }
  if (operation === 'selectMap') {
    return (params, call) => runner.selectMap(id, params, options.mapKey ?? '', call as CallOptions);
  }
  return (params, call) => runner[operation](id, params, call as CallOptions);
}

/** As in MyBatis, each argument goes by `param1`, `param2`... and then by its name, or by `arg0`... if it has none. */
export function argumentKeys(params: number | readonly string[]): string[] {
  const names = typeof params === 'number' ? Array.from({ length: params }, (_, index) => `arg${index}`) : params;
  return [...names.map((_, index) => `param${index + 1}`), ...names];
}

function withPositions(call: BoundMethod, params: number | readonly string[]): (...args: unknown[]) => unknown {
  const keys = argumentKeys(params);
  const count = keys.length / 2;
  return (...args) => {
    const named = Object.fromEntries(keys.map((key, index) => [key, args[index % count]]));
    return call(named, args[count], args[count + 1]);
  };
}

/** An object with a function for each of the mapper's methods. */
export function bindMapper(mapper: CodeMapper, runner: StatementRunner): object {
  const { namespace, methods } = declarationOf(mapper);
  const bound = {};
  for (const [name, method] of Object.entries(methods)) {
    const { params, statement = name } = method.options;
    const call = callOf(statement.includes('.') ? statement : `${namespace}.${statement}`, method, runner);
    const declared = params === undefined ? call : withPositions(call, params);
    const value = method.custom ? method.custom(declared, bound) : declared;
    Object.defineProperty(bound, name, { value, writable: true, enumerable: true, configurable: true });
  }
  return bound;
}
