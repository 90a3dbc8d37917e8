import { noKeys, outcomeOf, type ResultSet, type SqlOutcome } from 'tybatis/extend';
import type { FieldPacket } from 'mysql2';
import type { Layouts } from './columns.js';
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
    return outcomeOf([{ columns: layouts.columnsOf(fields, plan), rows }], plan.kind === 'write' ? rows.length : 0);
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
