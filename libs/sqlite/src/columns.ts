import {
  exactInteger,
  jsonDecoder,
  parseDateTime,
  textCache,
  type Column,
  type ColumnKind,
  type TimeZone,
} from 'tybatis/extend';
import type Database from 'libsql';

/** Declared types are read as MySQL would read them, so that one mapper gives the same values on both. */
const kindsByType: readonly (readonly [RegExp, ColumnKind])[] = [
  [/big ?int|int8/i, 'bigint'],
  [/int|^bool|^year/i, 'integer'],
  [/^bit(?:\(1\))?$/i, 'boolean'],
  [/^(?:dec|numeric)/i, 'decimal'],
  [/real|floa|doub/i, 'float'],
  [/^json$/i, 'json'],
  [/^(?:datetime|timestamp)/i, 'datetime'],
  [/^date/i, 'date'],
  [/^time/i, 'time'],
  [/blob|binary/i, 'binary'],
  [/char|clob|text/i, 'text'],
];

export function kindOf(declaredType: string): ColumnKind {
  return kindsByType.find(([pattern]) => pattern.test(declaredType))?.[1] ?? 'dynamic';
}

/** The digits after the point of `decimal(10, 2)`, up to the 20 that can be formatted. */
export function scaleOf(declaredType: string): number | undefined {
  const scale = /,\s*(\d{1,2})\s*\)/.exec(declaredType)?.[1];
  return scale === undefined ? undefined : Math.min(Number(scale), 20);
}

function decimalDecoder(declaredType: string): Column['decode'] {
  const digits = scaleOf(declaredType);
  if (digits === undefined) return String;
  const format = new Intl.NumberFormat('en-US', {
    useGrouping: false,
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
  });
  // A whole number beyond 2^53 arrives as its digits.
  const isNumber = (cell: unknown): cell is number => typeof cell === 'number' || /^-?\d+$/.test(String(cell));
  return (cell) => (isNumber(cell) ? format.format(cell) : String(cell));
}

function decoderOf(kind: ColumnKind, declaredType: string, label: string, zone: TimeZone): Column['decode'] {
  if (kind === 'datetime') return (cell): unknown => parseDateTime(String(cell), zone, label);
  if (kind === 'date') return (cell): unknown => String(cell).replace(/^(\d{4}-\d\d-\d\d)[ T].*/, '$1');
  if (kind === 'json') return jsonDecoder(label);
  if (kind === 'boolean') return (cell): unknown => cell !== 0;
  return kind === 'decimal' ? decimalDecoder(declaredType) : undefined;
}

/** Integers are read as bigints, so that none is rounded on the way. */
export function narrowIntegers(row: unknown[]): unknown[] {
  for (let at = 0; at < row.length; at += 1) {
    const cell = row[at];
    if (typeof cell === 'bigint') row[at] = exactInteger(cell);
  }
  return row;
}

/** Gives the same array of columns for the same layout. */
export function layoutReader(zone: TimeZone): (statement: Database.Statement) => readonly Column[] {
  const known = textCache<readonly Column[]>();
  return (statement) => {
    const definitions = statement.columns();
    const key = JSON.stringify(definitions);
    const columns =
      known.get(key) ??
      definitions.map(({ name: label, column, table, type }): Column => {
        const kind = kindOf(type ?? '');
        const decode = decoderOf(kind, type ?? '', label, zone);
        return { label, name: column ?? undefined, table: table ?? undefined, kind, isNullable: true, decode, zone };
      });
    known.set(key, columns);
    return columns;
  };
}
