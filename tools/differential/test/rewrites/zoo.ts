// Keepers and their animals: two tables with awkward values, in several collations, with and without indexes.
import fc from 'fast-check';
import { chosen } from './choices.js';

const long = 'grr '.repeat(280);

/** By name: a type for MySQL, one for SQLite, and values as SQL. A keeper's columns start with k, an animal's with a. */
const columns = {
  num: ['int', 'int', ['1', '2', '3', '0', '-1', 'null']],
  word: ['varchar(8) $', 'varchar(8) $', ["'eel'", "'ray'", "'1'", "'EEL'", "'eel '", "'éel'", "'01'", "''", 'null']],
  tag: ['varchar(8) $', 'varchar(8) $', ["'a'", "'b'", "'c'", "'d'"]],
  big: ['bigint', 'bigint', ['1', '9007199254740992', '9007199254740993', '-9007199254740993', 'null']],
  wide: ['decimal(21, 1)', 'decimal(21, 1)', ['1', '2.5', '1850000000000000001', '1850000000000000002', 'null']],
  real: ['double', 'real', ['1', '0.5', '2.25', 'null']],
  day: ['date', 'date', ["'2024-01-01'", "'2024-01-02'", 'null']],
  time: ['datetime(6)', 'datetime', ["'2024-01-01 00:00:00'", "'2024-01-01 00:00:00.000001'", 'null']],
  bits: ['bit(8)', 'int', ['1', '2', '49', 'null']],
  bytes: ['varbinary(4)', 'blob', ["x'31'", "x'3100'", "x'ff'", 'null']],
  size: ["enum('small', 'big', '1')", 'text', ["'small'", "'big'", "'1'", 'null']],
  doc: ['json', 'json', ["'1'", `'"eel"'`, `'"ray"'`, 'null']],
  essay: ['text', 'text', [`'${long}a'`, `'${long}b'`, "'eel'"]],
};

/** Where PostgreSQL's type is not MySQL's. */
const postgresTypes = {
  word: '$',
  tag: '$',
  real: 'float8',
  time: 'timestamp',
  bits: 'smallint',
  bytes: 'bytea',
  size: 'size',
  doc: 'jsonb',
};

export const columnNames = Object.keys(columns);

const collations = {
  mysql: ['utf8mb4_general_ci', 'utf8mb4_bin', 'latin1_swedish_ci'],
  postgres: ['citext', 'varchar(8) collate "C"', 'char(8)'],
  sqlite: ['nocase', 'binary', 'rtrim'],
};

export const sqlModes = [
  'STRICT_TRANS_TABLES',
  'ONLY_FULL_GROUP_BY',
  'ANSI_QUOTES',
  'PIPES_AS_CONCAT,HIGH_NOT_PRECEDENCE,NO_BACKSLASH_ESCAPES',
];

function typeOf(name, engine) {
  return (engine === 'postgres' && postgresTypes[name]) || columns[name][engine === 'sqlite' ? 1 : 0];
}

export function zooSchema(engine) {
  const isPostgres = engine === 'postgres';
  const types = isPostgres ? ['create extension citext', `create type size as ${columns.size[0]}`] : [];
  const tables = collations[engine].flatMap((collation, variant) => {
    const typed = (prefix) => columnNames.map((name) => `${prefix}${name} ${typeOf(name, engine)}`).join(', ');
    const indexed = variant === 1 ? [] : ['keeper', 'aword', 'anum, atag', 'awide'];
    return [
      `create table keeper${variant} (kid int primary key, ${typed('k')})`,
      `create table animal${variant} (aid int primary key, keeper int, ${typed('a')})`,
      ...indexed.map((list, at) => `create index animal${variant}_${at} on animal${variant} (${list})`),
    ].map((sql) => sql.replaceAll('$', isPostgres ? collation : `collate ${collation}`));
  });
  return [...types, ...tables];
}

const cells = chosen((choose) => columnNames.map((name) => choose.of(columns[name][2])).join(', '));

export const zoos = fc.record({
  variant: fc.nat(2),
  mode: fc.constantFrom(...sqlModes),
  keepers: fc.array(cells, { maxLength: 8, size: 'max' }),
  animals: fc.array(fc.tuple(fc.integer({ min: 1, max: 6 }), cells), { maxLength: 16, size: 'max' }),
});

function inDialect(sql, engine) {
  return engine === 'postgres' ? sql.replaceAll('`', '"').replaceAll(/\bx'/g, "'\\x") : sql;
}

export async function fillZoo(session, { variant, keepers, animals }, engine) {
  for (const [table, rows] of Object.entries({ keeper: keepers, animal: animals })) {
    const values = rows.map((row, index) => `(${index + 1}, ${String(row)})`).join(', ');
    if (values)
      await session.selectList('m.run', { sql: inDialect(`insert into ${table}${variant} values ${values}`, engine) });
  }
}

/** The grammar writes the tables as `KEEPER` and `ANIMAL`. */
export function inZoo(sql, { variant }, engine) {
  return inDialect(sql, engine).replace(/KEEPER|ANIMAL/g, (table) => table.toLowerCase() + variant);
}

/** Where rows are merged, SQL leaves open which of the texts that a collation finds equal stands for them. */
export function withoutSpelling(value) {
  const text = JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? String(part) : part));
  return JSON.parse(text.replace(/EEL|éel|ÉEL|eel /g, 'eel'));
}
