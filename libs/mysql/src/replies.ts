import { exactInteger, noKeys, outcomeOf, type InsertShape, type ResultSet, type SqlOutcome } from 'tybatis/extend';
import type { FieldPacket } from 'mysql2';
import { fieldFlags, hasFlag, type Layouts } from './columns.js';
import type { Plan } from './plans.js';
import type { Reply } from './wire.js';

/** The reply to a statement that gives no rows. */
export interface Header {
  readonly affectedRows: number;
  /** A string beyond 2^53, and negative from 2^63 on. */
  readonly insertId: number | string;
}

function isOneResult(fields: NonNullable<Reply['fields']>): fields is readonly FieldPacket[] {
  return fields[0] !== undefined && !Array.isArray(fields[0]);
}

/** MariaDB answers RETURNING with rows and no header, so the keys are known only if they are among its columns. */
function returnedKeys(
  insert: InsertShape,
  fields: readonly FieldPacket[],
  rows: ResultSet['rows'],
): SqlOutcome['generatedKeys'] {
  const position = fields.findIndex((field) => hasFlag(field, fieldFlags.autoIncrement));
  if (position < 0 || rows.length !== Math.max(insert.rows.length, 1)) return noKeys;
  return rows.map((row) => exactInteger(BigInt(row[position] as number | string)));
}

export function readReply(
  layouts: Layouts,
  plan: Plan,
  result: unknown,
  fields: Reply['fields'],
  keys = noKeys,
): SqlOutcome {
  if (!fields) return outcomeOf([], (result as Header).affectedRows, keys);
  if (isOneResult(fields)) {
    const rows = result as ResultSet['rows'];
    // RETURNING gives rows in place of a count.
    return outcomeOf(
      [{ columns: layouts.columnsOf(fields, plan), rows }],
      plan.kind === 'write' ? rows.length : 0,
      plan.insert && returnedKeys(plan.insert, fields, rows),
    );
  }
  const resultSets: ResultSet[] = [];
  let affectedRows = 0;
  for (const [at, part] of (result as unknown[]).entries()) {
    const partFields = fields[at];
    if (partFields) resultSets.push({ columns: layouts.columnsOf(partFields), rows: part as ResultSet['rows'] });
    else affectedRows += (part as Header).affectedRows;
  }
  return outcomeOf(resultSets, affectedRows);
}
