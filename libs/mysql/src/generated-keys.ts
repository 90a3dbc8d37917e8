import { exactInteger, keyColumnInput, noKeys, type InsertShape, type SqlOutcome, type SqlValue } from 'tybatis/extend';
import type { FieldPacket } from 'mysql2';
import { fieldFlags, hasFlag } from './columns.js';
import type { Header } from './replies.js';
import type { Reply } from './wire.js';

type Keys = SqlOutcome['generatedKeys'];

/** The keys as far as the reply alone settles them. Undefined when the table and the session must be asked too. */
export function keysInHeader(
  { rows, isSelect, isUpsert }: InsertShape,
  { affectedRows, insertId }: Header,
): Keys | undefined {
  if (insertId === 0 || affectedRows === 0 || (isSelect && affectedRows > 1)) return noKeys;
  if (rows.length > 1) return isUpsert || affectedRows !== rows.length ? noKeys : undefined;
  return Number(insertId) > 0 ? [insertId] : undefined;
}

/** Asked after each such insert, since a remembered answer could be out of date. It reads no row of the table. */
export function keyFactsSql({ tableSql }: InsertShape): string {
  const facts = 'last_insert_id(), @@auto_increment_increment, @@sql_mode';
  return `select ${facts}, t.* from (select 1) o left join ${tableSql} t on false`;
}

/** `*` leaves out an INVISIBLE key, as does an insert that names only columns which `*` shows. */
function hiddenKeyInput({ columns = [] }: InsertShape, visible: readonly FieldPacket[]): 'null' | 'other' {
  return columns.every((column) => visible.some(({ name }) => name.toLowerCase() === column)) ? 'null' : 'other';
}

export function keysFromFacts(insert: InsertShape, header: Header, values: readonly SqlValue[], facts: Reply): Keys {
  const [[lastGenerated, step, sqlMode]] = facts.result as [[number | string, number, string]];
  const tableFields = (facts.fields as FieldPacket[]).slice(3);
  const position = tableFields.findIndex((field) => hasFlag(field, fieldFlags.autoIncrement));
  const key = tableFields[position];
  const isSigned = key !== undefined && !hasFlag(key, fieldFlags.unsigned);
  const first = isSigned ? BigInt(header.insertId) : BigInt.asUintN(64, BigInt(header.insertId));
  if (key && insert.rows.length <= 1) return [exactInteger(first)];
  const input = key
    ? keyColumnInput(insert, { name: key.name, position }, values)
    : hiddenKeyInput(insert, tableFields);
  const isLeftToServer = input === 'null' || (input === 'zero' && !sqlMode.includes('NO_AUTO_VALUE_ON_ZERO'));
  // The two differ when a trigger chose the keys.
  if (!isLeftToServer || BigInt(lastGenerated) !== first) return noKeys;
  return Array.from({ length: header.affectedRows }, (_row, at) => exactInteger(first + BigInt(at * step)));
}
