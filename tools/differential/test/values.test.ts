import { onMysql, scratchDatabase, type ScratchDatabase } from '@tybatis/testing';
import fc from 'fast-check';
import { createSessionFactory, defineMapper, selectList, update } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { afterAll, beforeAll } from 'vitest';
import { compareTwins } from './twins.js';

// The plain twin is SQL with its literals written here, by Connector/J's rules and with none of the driver's code.

const zones = { UTC: 0, '+05:45': 345, '-08:00': -480 };
const modes = ['STRICT_ALL_TABLES', 'NO_BACKSLASH_ESCAPES', 'ANSI_QUOTES,PIPES_AS_CONCAT', 'ONLY_FULL_GROUP_BY'];
const sessions = fc.record({ zone: fc.constantFrom(...Object.keys(zones)), mode: fc.constantFrom(...modes) });

/** Each column's type and five values of it, which lie as close together as it allows. */
const columns = {
  whole: ['int', '0', '7', '-7', '49', '2147483647'],
  wide: ['bigint', '2100000000000000001', '2100000000000000002', '-9007199254740993', '9007199254740992', '7'],
  unsigned_wide: ['bigint unsigned', '18446744073709551615', '18446744073709551614', '9223372036854775808', '0', '1'],
  serial: [
    'decimal(30,0)',
    `1${'0'.repeat(28)}1`,
    `1${'0'.repeat(28)}2`,
    '2100000000000000001',
    '2100000000000000002',
    '7',
  ],
  coins: ['decimal(36,18)', '2.5', '2.500000000000000001', '0.999999999999999999', '1', '-0.000000000000000001'],
  price: ['decimal(8,2)', '2.5', '7', '0.29', '-1.01', '100'],
  ratio: ['double', '0.1', '0.30000000000000004', '1e300', '-2.5', '1.5e-9'],
  code: ['varchar(30)', "'007'", "'7'", "'7a'", "''", "'2024-03-01'"],
  badge: [
    'varchar(30) collate utf8mb4_bin',
    "'2100000000000000001'",
    "'2100000000000000002'",
    "'2100000000000000002x'",
    "'o''\\\\'",
    "'😀'",
  ],
  latin: ['varchar(30) character set latin1', "'é'", "'a'", "'%'", "'\\\\'", "'7'"],
  bytes: ['varbinary(8)', "x''", "x'00'", "x'27'", "x'5c'", "x'ff00'"],
  bits: ['bit(12)', '0', '1', '49', '257', '4095'],
  flag: ['bit(1)', '0', '1', '0', '1', '0'],
  day: ['date', "'2024-03-01'", "'2024-03-02'", "'2024-02-29'", "'1000-01-01'", "'9999-12-30'"],
  clock: ['time(6)', "'00:00:00'", "'10:30:00.000001'", "'10:30:00'", "'-100:00:00'", "'23:59:59.999999'"],
  moment: [
    'datetime(6)',
    "'2024-03-01'",
    "'2024-03-01 10:30:00.25'",
    "'2024-03-01 10:30:00.250001'",
    "'2024-02-29 23:59:59.999999'",
    "'1969-12-31 23:59:59.000001'",
  ],
  stamp: [
    'timestamp(6) null',
    "'2024-03-01'",
    "'2024-03-01 10:30:00.25'",
    "'2024-03-01 10:30:00.250001'",
    "'2001-01-01'",
    "'2037-12-31'",
  ],
  spot: [
    'geometry',
    'point(1, 2)',
    'point(2, 1)',
    "st_geomfromtext('point(1 2)', 4326)",
    "st_geomfromtext('linestring(0 0,1 1)')",
    'point(0.1, 0)',
  ],
};
const names = Object.keys(columns);
const rowOf = (n: number) => `(${n}, ${Object.values(columns).map((values) => values[n] ?? 'null')})`;
const schema = `create table sample (n int primary key, ${names.map((name) => `${name} ${columns[name][0]}`)});
  insert into sample values ${[1, 2, 3, 4, 5, 6].map(rowOf)}; create table copy like sample`;

const sql = defineMapper('sql', { select: selectList('${sql}'), write: update('${sql}') });
let database: ScratchDatabase;
const factories = {};

beforeAll(async () => {
  database = await scratchDatabase(schema);
  for (const timezone of Object.keys(zones)) {
    const dataSource = mysql(database.url, { timezone, connectionLimit: 1 });
    factories[timezone] = await createSessionFactory({
      dataSource,
      mappers: [sql],
      settings: { substitution: 'raw', localCacheScope: 'STATEMENT' },
    });
  }
});

afterAll(async () => {
  for (const db of Object.values(factories)) await db.close();
  await database.drop();
});

/** Runs the body on one new connection, and undoes its writes. A `?` in a statement takes the next value. */
async function inSession({ zone, mode }, body) {
  const session = factories[zone].openSession();
  const call =
    (method: string, id: string) =>
    (text: string, values: unknown[] = []) => {
      let next = 0;
      const bound = values.length === 0 ? text : text.replaceAll('?', () => `#{v${next++}}`);
      return session[method](id, { sql: bound, ...Object.fromEntries(values.map((value, at) => [`v${at}`, value])) });
    };
  const [select, write] = [call('selectList', 'sql.select'), call('update', 'sql.write')];
  try {
    await write(`set sql_mode = '${mode}'`);
    await body(select, write);
  } finally {
    await session.close();
  }
}

const texts = fc.oneof(
  fc.constantFrom('', '7', '007', '7a', '2.5', '2024-03-01', '2024-03-01 10:30:00.25', "o'\\", 'é', '%', '😀'),
  fc.string({ unit: fc.constantFrom(...'\'"\\\n\0 ?%_a7é', '-- ', '/*'), maxLength: 4 }),
);
const values = fc.oneof(
  fc.constantFrom(
    0,
    1,
    7,
    -7,
    49,
    2.5,
    0.29,
    -1.01,
    0.1,
    null,
    true,
    false,
    2100000000000000002n,
    18446744073709551615n,
  ),
  fc.integer({ min: -9999, max: 9999 }).map((cents) => cents / 100),
  texts,
  fc
    .constantFrom('2024-03-01T00:00:00Z', '2024-03-01T10:30:00.250Z', '2024-02-29T18:15:00Z')
    .map((time) => new Date(time)),
  fc.constantFrom('', '00', '27', '5c', 'ff00', '0101').map((hex) => Buffer.from(hex, 'hex')),
);

function jdbcLiteral(value: unknown, { zone, mode }): string {
  if (value instanceof Date) {
    const time = new Date(value.getTime() + zones[zone] * 60_000).toISOString();
    return `'${time.replace('T', ' ').replace(/\.?0*Z$/, '')}'`;
  }
  // MariaDB reads x'…' as MySQL does only when it is spelt 0x….
  if (Buffer.isBuffer(value))
    return onMysql || value.length === 0 ? `x'${value.toString('hex')}'` : `0x${value.toString('hex')}`;
  if (typeof value !== 'string') return String(typeof value === 'boolean' ? Number(value) : value);
  if (mode.includes('NO_BACKSLASH_ESCAPES')) return `'${value.replaceAll("'", "''")}'`;
  return `'${value
    .replace(/['"\\]/g, '\\$&')
    .replaceAll('\n', '\\n')
    .replaceAll('\0', '\\0')}'`;
}

const where = (filter: string) => `select n from sample where ${filter} order by n`;
const comparisons = ['K = ?', 'K >= ?', '? < K', 'K <=> ?', 'K in (?, ?)', 'K not between ? and ?', 'K like ?'].map(
  where,
);
const statements = [
  ...comparisons,
  where('case K when ? then 1 when ? then 1 end'),
  where('field(K, ?, ?) = 1'),
  where('(K, 1) in ((?, 1), (?, 1))'),
  'select n, hex(concat(K, ?)) as v from sample order by n',
  'select count(*) as v from sample group by K > ? order by v',
  'select hex(json_array(?, ?)) as v',
];
/** The driver keeps a numeric string exact in these, and a Date a DATETIME, so only numbers have JDBC's literal. */
const calculations = ['K * ?', '? - K', 'K--?', 'K / ?', 'ifnull(K, ?)', 'round(?, 1)', 'greatest(K, ?)'].map(
  (expression) => `select concat(${expression}) as v from sample order by n`,
);

const callsOf = (shapes: string[], drawn: fc.Arbitrary<unknown>) =>
  fc.record({
    shape: fc.constantFrom(...shapes),
    column: fc.constantFrom(...names.filter((name) => name !== 'spot')),
    // One statement with values of changing kinds, since a server can keep the types of an earlier call.
    calls: fc.array(fc.tuple(drawn, drawn), { minLength: 1, maxLength: 6 }),
  });
const isQuotedNumber = (value: unknown) => typeof value === 'string' && /^[\d.]+$/.test(value);
const numbers = values.filter((value) => typeof value === 'number' || typeof value === 'bigint');

compareTwins('a bound value means what its literal does, whatever was bound before', {
  quickRuns: 60,
  cases: fc.record({
    session: sessions,
    runs: fc.array(fc.oneof({ weight: 3, arbitrary: callsOf(statements, values) }, callsOf(calculations, numbers)), {
      minLength: 1,
      maxLength: 5,
    }),
  }),
  compare: ({ session, runs }, agree) =>
    inSession(session, async (select) => {
      for (const { shape, column, calls } of runs) {
        const text = shape.replaceAll('K', column);
        for (const pair of calls) {
          const bound = pair.slice(0, text.split('?').length - 1);
          // One quoted number would have the server compare a wide one beside it as a double, which the driver prevents.
          const isMixed = bound.some((value) => typeof value === 'bigint') && bound.some(isQuotedNumber);
          if (isMixed && /^(bigint|decimal)/.test(columns[column][0])) continue;
          const literals = bound.map((value) => jdbcLiteral(value, session));
          const written = text.replaceAll('?', () => literals.shift());
          const plain = await select(written).catch(({ code }) => code);
          const shortcut = await select(text, bound).catch(({ code }) => code);
          // What the server refuses as a literal it may take as a parameter, and then there is no twin.
          if (Array.isArray(plain)) agree(shortcut, plain, written);
        }
      }
    }),
});

const lookups = [
  'K = ? or K = ?',
  'K in (?, ?)',
  'case K when ? then 1 when ? then 1 end',
  '(K, 1) in ((?, 1), (?, 1))',
  'K between ? and ?',
  'K <=> ? or ? <=> K',
];

compareTwins('a value that was read and is passed back means the same', {
  quickRuns: 40,
  cases: fc.record({
    session: sessions,
    lookups: fc.array(
      fc.record({
        filter: fc.constantFrom(...lookups),
        column: fc.constantFrom(...names.filter((name) => name !== 'spot')),
        rows: fc.tuple(fc.nat(5), fc.nat(5)),
      }),
      { maxLength: 12, size: 'max' },
    ),
  }),
  compare: ({ session, lookups }, agree) =>
    inSession(session, async (select, write) => {
      const sample = await select('select * from sample order by n');
      for (const { filter, column, rows } of lookups) {
        // A NULL literal in a list misleads the servers, under JDBC too: MariaDB about rows, and MySQL about times.
        if (rows.includes(5) && (filter.startsWith('(') || column === 'clock')) continue;
        // Nor does MariaDB convert text in a list of rows to its column's character set.
        if (!onMysql && filter.startsWith('(') && column === 'latin') continue;
        const text = where(filter.replaceAll('K', column));
        const cells = rows.map((at) => `(select ${column} from sample where n = ${at + 1})`);
        const plain = await select(text.replaceAll('?', () => cells.shift()));
        agree(
          await select(
            text,
            rows.map((at) => sample[at][column] ?? null),
          ),
          plain,
          text,
        );
      }
      const all = ['n', ...names];
      const tuples = sample.map(() => `(${all.map(() => '?')})`);
      await write(
        `insert into copy values ${tuples}`,
        sample.flatMap((row) => all.map((name) => row[name] ?? null)),
      );
      const stored = (table: string) =>
        select(`select ${all.map((name) => `hex(concat(${name})) as ${name}`)} from ${table} order by n`);
      agree(await stored('copy'), await stored('sample'));
    }),
});
