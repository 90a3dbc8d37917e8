import type { ColumnKind } from 'tybatis/extend';

/** What the driver must know of one of the server's types. A domain is its base type. */
export interface PgType {
  readonly kind: ColumnKind;
  /** Of an array. */
  readonly itemKind?: ColumnKind;
  readonly delimiter?: string;
}

export const [bitOid, refcursorOid] = [1560, 1790];

/** Built-in types keep their numbers in every release. Each pair is a type and its array. Any other type is text. */
const builtIn: readonly (readonly [ColumnKind, ...number[]])[] = [
  ['boolean', 16, 1000],
  ['binary', 17, 1001],
  ['integer', 21, 1005, 23, 1007, 26, 1028],
  ['bigint', 20, 1016],
  ['float', 700, 1021, 701, 1022],
  ['decimal', 1700, 1231],
  ['json', 114, 199, 3802, 3807],
  ['date', 1082, 1182],
  ['time', 1083, 1183, 1266, 1270],
  ['datetime', 1114, 1115, 1184, 1185],
  [
    'text',
    18,
    1002,
    19,
    1003,
    25,
    1009,
    1042,
    1014,
    1043,
    1015,
    1186,
    1187,
    2950,
    2951,
    bitOid,
    1561,
    refcursorOid,
    2201,
  ],
];

export const builtInTypes: ReadonlyMap<number, PgType> = new Map(
  builtIn.flatMap(([kind, ...oids]) =>
    oids.map((oid, at): [number, PgType] => [
      oid,
      at % 2 === 0 ? { kind } : { kind: 'array', itemKind: kind, delimiter: ',' },
    ]),
  ),
);

/**
 * Selects each of some types, the type at the bottom of its domains and arrays, whether an array lies on the way, and
 * the delimiter of the items. `oids` is a list or a query.
 */
export function typesSql(oids: string): string {
  return `with recursive chain (origin, oid, is_array, depth) as (
      select t.oid, t.oid, false, 0 from pg_catalog.pg_type t where t.oid in (${oids})
      union all
      select c.origin, case when t.typtype = 'd' then t.typbasetype else t.typelem end, c.is_array or t.typtype <> 'd', c.depth + 1
      from chain c join pg_catalog.pg_type t on t.oid = c.oid
      where t.typtype = 'd' or t.typoutput = 'pg_catalog.array_out'::regproc)
    select distinct on (c.origin) c.origin, c.oid, c.is_array::int, t.typdelim
    from chain c join pg_catalog.pg_type t on t.oid = c.oid order by c.origin, c.depth desc`;
}

/** Reads a row of `typesSql`. */
export function typeOf([origin, base, isArray, delimiter]: readonly unknown[]): [number, PgType] {
  const kind = builtInTypes.get(Number(base))?.kind ?? 'text';
  return [Number(origin), isArray === '1' ? { kind: 'array', itemKind: kind, delimiter: String(delimiter) } : { kind }];
}
