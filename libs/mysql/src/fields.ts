import type { FieldPacket } from 'mysql2';

// mysql2 announces a result's fields before it builds the row parser from them, so changing them steers that parser.

type Field = FieldPacket & { label?: string };

/** mysql2 closes the connection over a column with one of these names, even when it reads rows as arrays. */
const refusedName = /^__(?:proto|(?:define|lookup)[GS]etter)__$/;
const [timestampType, dateTimeType, varStringType, latin1Charset] = [7, 12, 253, 8];

export function labelOf(field: Field): string {
  return field.label ?? field.name;
}

function shieldName(field: Field): void {
  if (!field.name.startsWith('__') || !refusedName.test(field.name)) return;
  field.label = field.name;
  field.name = ` ${field.name}`;
}

export function adjustTextFields(fields: unknown): void {
  (fields as Field[] | undefined)?.forEach(shieldName);
}

/**
 * Also has a DATETIME read as a string of its packed bytes. mysql2's own Date turns the year 50 into 1950 and a zero
 * month into another date, and its text costs half as much again on a large result. `type` keeps the true type.
 */
export function adjustBinaryFields(fields: unknown): void {
  for (const field of (fields as Field[] | undefined) ?? []) {
    shieldName(field);
    if (field.type !== dateTimeType && field.type !== timestampType) continue;
    field.columnType = varStringType;
    field.characterSet = latin1Charset;
    field.encoding = 'binary';
  }
}
