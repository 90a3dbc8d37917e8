import { decodeDate, jsonDecoder, textCache, type Column, type ColumnKind, type TimeZone } from 'tybatis/extend';
import type { FieldPacket } from 'mysql2';
import { dateTimeDecoder } from './date-times.js';
import { labelOf } from './fields.js';
import type { ReplyLayout, Plan } from './plans.js';

export const fieldFlags = { notNull: 1, unsigned: 32, autoIncrement: 512 } as const;

export function hasFlag({ flags }: FieldPacket, flag: number): boolean {
  return ((flags as number) & flag) !== 0;
}

const [floatType, bitType, binaryCharset, freeDecimals] = [4, 16, 63, 31];
/** The server prints this many digits of a FLOAT. */
const floatDigits = 6;

/** By the protocol's type codes. NULL is the dynamic one. */
const typeCodesByKind: readonly (readonly [ColumnKind, readonly number[]])[] = [
  ['integer', [1, 2, 3, 9, 13]],
  ['bigint', [8]],
  ['decimal', [0, 246]],
  ['float', [floatType, 5]],
  ['datetime', [7, 12]],
  ['date', [10, 14]],
  ['time', [11]],
  ['json', [245]],
  ['dynamic', [6]],
];

function kindOf({ type = 0, columnLength, characterSet, extendedFormat }: FieldPacket): ColumnKind {
  if (extendedFormat === 'json') return 'json';
  if (type === bitType && columnLength === 1) return 'boolean';
  const kind = typeCodesByKind.find(([, codes]) => codes.includes(type))?.[0];
  return kind ?? (characterSet === binaryCharset ? 'binary' : 'text');
}

export function holdsExactNumbers(field: FieldPacket): boolean {
  return field.type === bitType || ['integer', 'bigint', 'decimal'].includes(kindOf(field));
}

/** An expression over a BIT column can give the digit instead of the bit. */
function decodeBit(cell: unknown): boolean {
  const byte = (cell as Buffer)[0];
  return byte !== 0 && byte !== 0x30;
}

/** Rounds what a prepared statement gives as the server does in text. */
function floatDecoder({ type, decimals }: FieldPacket): Column['decode'] {
  if (decimals < freeDecimals) return (cell): number => Number((cell as number).toFixed(decimals));
  return type === floatType ? (cell): number => Number((cell as number).toPrecision(floatDigits)) : undefined;
}

function decoderOf(kind: ColumnKind, field: FieldPacket, zone: TimeZone): Column['decode'] {
  if (kind === 'datetime') return dateTimeDecoder(zone, labelOf(field));
  if (kind === 'date') return decodeDate;
  if (kind === 'json') return jsonDecoder(labelOf(field));
  if (kind === 'boolean') return decodeBit;
  return kind === 'float' ? floatDecoder(field) : undefined;
}

function areAlike(fields: readonly FieldPacket[], others: readonly FieldPacket[]): boolean {
  if (fields.length !== others.length) return false;
  for (let at = 0; at < fields.length; at += 1) {
    const one = fields[at] as FieldPacket;
    const other = others[at] as FieldPacket;
    if (one.name !== other.name || one.type !== other.type || one.flags !== other.flags) return false;
    if (one.columnLength !== other.columnLength || one.decimals !== other.decimals) return false;
    if (one.characterSet !== other.characterSet || one.extendedFormat !== other.extendedFormat) return false;
  }
  return true;
}

/** Gives the same array of columns for the same layout. */
export class Layouts {
  readonly #zone: TimeZone;
  readonly #known = textCache<ReplyLayout>();

  constructor(zone: TimeZone) {
    this.#zone = zone;
  }

  columnsOf(fields: readonly FieldPacket[], plan?: Plan): readonly Column[] {
    if (plan?.layout && areAlike(fields, plan.layout.fields)) return plan.layout.columns;
    const fresh = fields.map((field) => this.#columnOf(field));
    const key = JSON.stringify([fresh, fields.map(({ type, decimals }) => [type, decimals])]);
    let layout = this.#known.get(key);
    if (!layout || !areAlike(fields, layout.fields)) {
      // A field holds on to the whole network buffer that it was read from, so only its facts are kept.
      layout = { fields: fields.map(factsOf), columns: layout?.columns ?? fresh };
      this.#known.set(key, layout);
    }
    if (plan) plan.layout = layout;
    return layout.columns;
  }

  #columnOf(field: FieldPacket): Column {
    const kind = kindOf(field);
    return {
      label: labelOf(field),
      name: field.orgName || undefined,
      table: field.orgTable || undefined,
      kind,
      isNullable: !hasFlag(field, fieldFlags.notNull),
      zone: this.#zone,
      decode: decoderOf(kind, field, this.#zone),
      ...(kind === 'binary' && field.type === bitType && { isBitField: true }),
    };
  }
}

function factsOf({
  name,
  type,
  flags,
  columnLength,
  decimals,
  characterSet,
  extendedFormat,
}: FieldPacket): FieldPacket {
  return { name, type, flags, columnLength, decimals, characterSet, extendedFormat } as FieldPacket;
}
