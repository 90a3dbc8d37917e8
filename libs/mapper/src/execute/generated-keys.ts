import type { SqlNode } from '../model/sql-node.js';
import type { Column, ResultSet } from '../driver/driver.js';
import { messageOf, TybatisError } from '../base/tybatis-error.js';
import type { Statement } from '../model/statement.js';
import { isObject, readPath, stepsOf, writePath } from '../model/values/property-path.js';
import type { Runtime } from './runtime.js';

/** The objects that stand for the inserted rows, and the property of each that takes its key. */
interface KeyOwners {
  readonly owners: readonly unknown[];
  readonly property: string;
}

export function asList(value: unknown): readonly unknown[] | undefined {
  if (value instanceof Set) return [...(value as Set<unknown>)];
  return Array.isArray(value) ? value : undefined;
}

function hasLoop(nodes: readonly SqlNode[]): boolean {
  return nodes.some((node) => {
    if (node.kind === 'choose') return hasLoop(node.branches) || hasLoop(node.otherwise ?? []);
    return node.kind === 'foreach' || ('children' in node && hasLoop(node.children));
  });
}

/** As with a single `@Param` in MyBatis, the name of the only parameter may be left out of `keyProperty`. */
function onlyList(statement: Statement, params: object): readonly unknown[] | undefined {
  const values = new Set<unknown>(params instanceof Map ? params.values() : Object.values(params));
  const list = values.size === 1 ? asList([...values][0]) : undefined;
  const isLooped = list !== undefined && (typeof statement.body === 'function' || hasLoop(statement.body));
  return isLooped && list.every(isObject) ? list : undefined;
}

/** The arguments of a mapper's method, which go by `param1`, `param2`... beside their names. */
function argumentsIn(params: object): unknown[] {
  const values = Object.values(params) as unknown[];
  const [byPosition, byName] = [values.slice(0, values.length / 2), values.slice(values.length / 2)];
  const areArguments = byPosition.every((value, at) => value === byName[at] && Object.hasOwn(params, `param${at + 1}`));
  return areArguments ? byPosition : [];
}

function keyOwners(statement: Statement, params: unknown, path: string): KeyOwners {
  const loneList = asList(params);
  if (loneList) return { owners: loneList, property: path.replace(/^(?:list|collection|array)\./, '') };
  if (!isObject(params)) return { owners: [], property: path };
  for (let dot = path.indexOf('.'); dot > 0; dot = path.indexOf('.', dot + 1)) {
    const owners = asList(readPath(params, path.slice(0, dot)));
    if (owners) return { owners, property: path.slice(dot + 1) };
  }
  const args = argumentsIn(params);
  if (args.length > 0 && !(path.includes('.') && Object.hasOwn(params, stepsOf(path)[0] ?? ''))) {
    // Among several arguments, a key whose path names none of them has no owner.
    return { owners: args.length === 1 ? (asList(args[0]) ?? args) : [], property: path };
  }
  return { owners: onlyList(statement, params) ?? [params], property: path };
}

/** Gives each row's object its key, or none of them any when rows and objects cannot be paired for certain. */
function assignKeys(
  { mapper, reporter }: Runtime,
  statement: Statement,
  params: unknown,
  path: string,
  keys: readonly unknown[],
  column?: Column,
): void {
  const { owners, property } = keyOwners(statement, params, path);
  if (owners.length !== keys.length || !owners.every(isObject)) {
    reporter.warnOnce(statement, `no key was assigned: keyProperty "${path}" does not lead to one object for each row`);
    return;
  }
  try {
    for (const [index, key] of keys.entries()) {
      const owner = owners[index] as object;
      writePath(owner, property, mapper.generatedKey(key, owner, property, column));
    }
  } catch (cause) {
    const reason = `the statement ran, but its key could not be written to "${path}": ${messageOf(cause)}`;
    throw new TybatisError('KEY_ASSIGNMENT_FAILED', reason, {
      statement: statement.id,
      location: statement.location,
      cause,
    });
  }
}

/** For the one key that a database tells of each row. */
export function assignGeneratedKeys(
  runtime: Runtime,
  statement: Statement,
  params: unknown,
  keys: readonly (number | string)[],
): void {
  const [path, ...otherPaths] = statement.generatedKeys?.properties ?? [];
  if (path === undefined || keys.length === 0) return;
  if (otherPaths.length === 0) assignKeys(runtime, statement, params, path, keys);
  else {
    const warning = 'no key was assigned: a row has one generated key, so read several with <selectKey>';
    runtime.reporter.warnOnce(statement, warning);
  }
}

function simplified(name: string): string {
  return name.replace(/^.*\.|[_"]/g, '').toLowerCase();
}

/** For the rows of RETURNING. A property takes the column that is named for it, and else the one at its own position. */
export function assignKeyRows(runtime: Runtime, statement: Statement, params: unknown, keyRows: ResultSet): void {
  const { columns, rows } = keyRows;
  const { properties = [], columns: names = [] } = statement.generatedKeys ?? {};
  if (rows.length === 0) return;
  for (const [position, path] of properties.entries()) {
    const name = names[position] ?? path;
    const exact = columns.findIndex(({ label }) => label === name);
    const named = exact < 0 ? columns.findIndex(({ label }) => simplified(label) === simplified(name)) : exact;
    const at = named < 0 ? position : named;
    const cells = rows.map((row) => row[at]);
    if (columns[at]) assignKeys(runtime, statement, params, path, cells, columns[at]);
    else
      runtime.reporter.warnOnce(statement, `no key was assigned to "${path}": the statement returns no column for it`);
  }
}
