import {
  exactInteger,
  jsonDecoder,
  textCache,
  type Column,
  type ColumnKind,
  type ResultSet,
  type TimeZone,
} from 'tybatis/extend';
import { parseArray } from './arrays.js';
import { timestampDecoder } from './date-times.js';
import type { Field } from './protocol.js';
import { bitOid, builtInTypes, typeOf, typesSql, type PgType } from './types.js';
import type { Wire } from './wire.js';

type Convert = (text: string) => unknown;

/** The columns of a result, and how its text becomes raw cells. */
export interface ReplyLayout {
  readonly columns: readonly Column[];
  readonly types: readonly number[];
  readonly conversions: readonly (readonly [position: number, convert: Convert])[];
}

function bytesOf(text: string): Buffer {
  if (text.startsWith('\\x')) return Buffer.from(text.slice(2), 'hex');
  // With `bytea_output = escape`.
  const unescape = (_: string, code: string): string => (code === '\\' ? code : String.fromCharCode(parseInt(code, 8)));
  return Buffer.from(text.replace(/\\(\\|\d{3})/g, unescape), 'latin1');
}

const converters: Partial<Record<ColumnKind, Convert>> = {
  integer: Number,
  float: Number,
  bigint: (text) => (text.length < 16 ? Number(text) : exactInteger(BigInt(text))),
  boolean: (text) => text === 't' || text === '1',
  binary: bytesOf,
};

function decoderOf({ kind, itemKind, delimiter = ',' }: PgType, zone: TimeZone, label: string): Column['decode'] {
  if (kind === 'datetime') return timestampDecoder(zone, label);
  if (kind === 'json') return jsonDecoder(label);
  if (!itemKind) return undefined;
  const read = decoderOf({ kind: itemKind }, zone, label) ?? converters[itemKind] ?? String;
  return (cell) => parseArray(cell as string, delimiter, read);
}

/** Converts the rows in place. */
export function resultSetOf({ columns, conversions }: ReplyLayout, rows: unknown[][]): ResultSet {
  for (const [position, convert] of conversions) {
    for (const row of rows) {
      const text = row[position];
      if (text !== null) row[position] = convert(text as string);
    }
  }
  return { columns, rows };
}

/** Knows one server's types, and gives the same layout for the same fields. */
export class Layouts {
  readonly #zone: TimeZone;
  readonly #types = new Map(builtInTypes);
  readonly #known = textCache<ReplyLayout>();

  constructor(zone: TimeZone) {
    this.#zone = zone;
  }

  /** Asks the server about the types that are new, such as enums and their arrays. */
  async typesOf(oids: readonly number[], wire: Wire): Promise<PgType[]> {
    const unknown = oids.filter((oid) => !this.#types.has(oid));
    if (unknown.length > 0) {
      for (const row of (await wire.command(typesSql(unknown.join()))).rows) this.#types.set(...typeOf(row));
    }
    return oids.map((oid) => this.#types.get(oid) ?? { kind: 'text' });
  }

  async of(fields: readonly Field[], wire: Wire): Promise<ReplyLayout> {
    // As under JDBC, bit(1) is a boolean.
    const oids = fields.map(({ dataTypeID, dataTypeModifier }) =>
      dataTypeID === bitOid && dataTypeModifier === 1 ? 16 : dataTypeID,
    );
    const key = `${oids.join()}\0${fields.map(({ name }) => name).join('\0')}`;
    const known = this.#known.get(key);
    if (known) return known;
    const columns = (await this.typesOf(oids, wire)).map((type, at) => this.#columnOf(fields[at]?.name ?? '', type));
    const conversions = columns.flatMap(({ kind }, at) => (converters[kind] ? [[at, converters[kind]] as const] : []));
    const layout = this.#known.get(key) ?? { columns, types: oids, conversions };
    this.#known.set(key, layout);
    return layout;
  }

  /** A result says where a column comes from only by numbers. `describe` looks those up. */
  #columnOf(label: string, type: PgType): Column {
    const { kind, itemKind } = type;
    const zone = this.#zone;
    return {
      label,
      name: undefined,
      table: undefined,
      kind,
      itemKind,
      isNullable: true,
      zone,
      decode: decoderOf(type, zone, label),
    };
  }
}
