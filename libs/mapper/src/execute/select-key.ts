import { inStatement, TybatisError } from '../base/tybatis-error.js';
import type { SelectKey } from '../model/statement.js';
import { isObject, readPath, writePath } from '../model/values/property-path.js';
import type { Call } from './call.js';
import { query } from './select.js';

function keyValues({ properties, columns }: SelectKey, row: unknown): unknown[] {
  const isRecord = isObject(row) && !(row instanceof Date) && !(row instanceof Uint8Array);
  if (properties.length === 1) {
    const named = isRecord ? [...properties, ...columns].map((name) => readPath(row, name)) : [];
    return [named.find((value) => value !== undefined) ?? row];
  }
  const names = columns.length === 0 ? properties : columns;
  if (names.length !== properties.length)
    throw new Error('keyColumn must name as many columns as keyProperty names properties');
  if (!isRecord) throw new Error('several keys need a resultType of map or a class');
  return names.map((name) => readPath(row, name) ?? null);
}

/** Runs a `<selectKey>` and writes its values to each of `holders`, of which the first is its parameter. */
export async function runSelectKey(call: Call, selectKey: SelectKey, holders: ReadonlySet<object>): Promise<void> {
  const [params] = holders;
  const { statement, properties } = selectKey;
  const rows = await query(call, statement, params, call.bind(statement, params));
  try {
    if (rows.length !== 1)
      throw new TybatisError('KEY_ASSIGNMENT_FAILED', `<selectKey> must give one row, not ${rows.length}`);
    const values = keyValues(selectKey, rows[0]);
    for (const holder of holders) {
      for (const [index, property] of properties.entries()) writePath(holder, property, values[index]);
    }
  } catch (error) {
    throw inStatement(error, statement, 'KEY_ASSIGNMENT_FAILED');
  }
}
