import type { ColumnKind } from '../../driver/column-kind.js';

/** The JavaScript form that a `javaType` or `jdbcType` asks for. `natural` leaves a value as its column gives it. */
export type ScalarKind =
  | 'natural'
  | 'string'
  | 'integer'
  | 'long'
  | 'bigInteger'
  | 'float'
  | 'decimal'
  | 'boolean'
  | 'instant'
  | 'day'
  | 'time'
  | 'bytes';

export type BuiltInType = ScalarKind | 'map' | 'list';

function byName<Kind extends string>(names: Partial<Record<Kind, string>>): ReadonlyMap<string, Kind> {
  const entries = Object.entries(names) as [Kind, string][];
  return new Map(entries.flatMap(([kind, list]) => list.split(' ').map((name) => [name, kind] as const)));
}

const javaTypes = byName<BuiltInType>({
  natural: 'object number',
  string: 'string char character uuid yearmonth',
  integer: 'int integer short byte year month',
  long: 'long',
  bigInteger: 'biginteger',
  float: 'double float',
  decimal: 'decimal bigdecimal',
  boolean: 'boolean',
  instant: 'date timestamp instant localdatetime offsetdatetime zoneddatetime',
  day: 'localdate',
  time: 'time localtime offsettime',
  bytes: 'byte[] blob',
  map: 'map hashmap linkedhashmap treemap concurrenthashmap sortedmap hashtable properties',
  list: 'list arraylist linkedlist collection iterable iterator set hashset linkedhashset treeset sortedset',
});

/** Without their package these are not MyBatis aliases, and may well name an application's class. */
const needsPackage = new Set(['year', 'month', 'time', 'set', 'properties', 'number', 'blob', 'uuid', 'yearmonth']);

const handlerTypes = byName<ScalarKind>({
  natural: 'object unknown',
  string: 'string nstring clob nclob character sqlxml yearmonth',
  integer: 'integer short byte year month',
  long: 'long',
  bigInteger: 'biginteger',
  float: 'double float',
  decimal: 'bigdecimal',
  boolean: 'boolean',
  instant: 'date sqltimestamp instant localdatetime offsetdatetime zoneddatetime',
  day: 'dateonly sqldate localdate',
  time: 'timeonly sqltime localtime offsettime',
  bytes: 'bytearray byteobjectarray blob blobbyteobjectarray',
});

const jdbcTypes = byName<ScalarKind>({ boolean: 'BIT BOOLEAN', day: 'DATE', time: 'TIME' });

/** MyBatis's aliases, such as `_int` and `hashmap`, and the JDK classes behind them. */
export function builtInType(name: string): BuiltInType | undefined {
  const lower = name.toLowerCase();
  if (lower === 'java.sql.date') return 'day';
  if (needsPackage.has(lower)) return undefined;
  const simple = lower.replace(/^(?:java\.(?:\w+\.)+|_)/, '');
  return javaTypes.get(simple) ?? (simple.endsWith('[]') ? 'list' : undefined);
}

/** What one of MyBatis's own handlers, such as `org.apache.ibatis.type.LongTypeHandler`, reads. */
export function builtInHandlerType(name: string): ScalarKind | undefined {
  const stem = /^(?:org\.apache\.ibatis\.type\.)?(\w+)typehandler$/.exec(name.toLowerCase())?.[1];
  return stem === undefined ? undefined : handlerTypes.get(stem);
}

/** Most JDBC types only describe the column, and change nothing. */
export function jdbcKind(jdbcType: string | undefined): ScalarKind {
  return jdbcTypes.get(jdbcType?.toUpperCase() ?? '') ?? 'natural';
}

const textTypes = 'CHAR VARCHAR LONGVARCHAR NCHAR NVARCHAR LONGNVARCHAR CLOB NCLOB';

/** Only conversions that cannot fail, as mappers often state a `jdbcType` carelessly. INTEGER keeps any fraction. */
const jdbcTypesByColumn: Partial<Record<ColumnKind, ReadonlyMap<string, ScalarKind>>> = {
  integer: byName({ string: textTypes }),
  bigint: byName({ string: textTypes }),
  float: byName({ string: textTypes }),
  boolean: byName({ integer: 'TINYINT SMALLINT INTEGER BIGINT' }),
  datetime: byName({ string: textTypes }),
  binary: byName({ string: textTypes }),
  json: byName({ string: textTypes }),
  decimal: byName({ float: 'TINYINT SMALLINT INTEGER FLOAT REAL DOUBLE', long: 'BIGINT' }),
  date: byName({ instant: 'TIMESTAMP' }),
};

/** What the `jdbcType` of a result suggests about its Java field, where the column is of another type. */
export function fieldKind(jdbcType: string | undefined, column: ColumnKind): ScalarKind | undefined {
  return jdbcTypesByColumn[column]?.get(jdbcType?.toUpperCase() ?? '');
}
