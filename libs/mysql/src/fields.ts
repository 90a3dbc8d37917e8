import type { FieldPacket } from 'mysql2';

// mysql2 announces a result's fields before it builds the row parser from them, so changing them steers that parser.

type Field = FieldPacket & { label?: string };

/** mysql2 closes the connection over a column with one of these names, even when it reads rows as arrays. */
const refusedName = /^__(?:proto|(?:define|lookup)[GS]etter)__$/;
const [vectorType, blobType, geometryType, binaryCharset] = [242, 252, 255, 63];

export function labelOf(field: Field): string {
  return field.label ?? field.name;
}

function shieldName(field: Field): void {
  if (!field.name.startsWith('__') || !refusedName.test(field.name)) return;
  field.label = field.name;
  field.name = ` ${field.name}`;
}

/** Also has geometry and vectors read as the bytes that the server takes back. mysql2's objects lose the SRID, and NULL. */
export function adjustFields(fields: unknown): void {
  for (const field of (fields as Field[] | undefined) ?? []) {
    shieldName(field);
    if (field.type !== geometryType && field.type !== vectorType) continue;
    field.columnType = blobType;
    field.characterSet = binaryCharset;
  }
}
