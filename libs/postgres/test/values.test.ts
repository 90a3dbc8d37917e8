import { inspect } from 'node:util';
import { scratchPostgres } from '@tybatis/testing';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { code, factory, failureOf, open, rows } from './support.js';

let database;
beforeAll(async () => {
  database = await scratchPostgres(`create type mood as enum ('calm', 'wild');
    create domain positive as int check (value > 0);
    create table thing (id int primary key, name text, tag uuid, at timestamptz, doc jsonb, moods mood[], size smallint);
    insert into thing values (1, 'a', 'aaaaaaaa-0000-4000-8000-000000000001', '2024-01-02 00:00+00', '{}', '{calm}', 1);
    create function twice(smallint) returns int language sql as 'select $1 * 2';
    create function shout(word text) returns int language plpgsql as $$ begin raise 'no %', word using detail = word, hint = word; end $$`);
});
afterAll(() => database.drop());

const select = async (sql, params, options?) => {
  const { db } = await factory(
    open(database.url, options),
    `<select id="s" resultType="map"><![CDATA[${sql}]]></select>`,
  );
  return db.selectOne('t.s', params);
};

test('every type has its value', async () => {
  const cases = [
    ["interval '1 day 2 hours'", '1 day 02:00:00'],
    ["'NaN'::numeric", 'NaN'],
    ["'-Infinity'::float8", -Infinity],
    ["b'1'::bit(1)", true],
    ["b'101'", '101'],
    ["'10.0.0.1'::inet", '10.0.0.1'],
    ['int4range(1, 3)', '[1,3)'],
    ["'{calm,wild}'::mood[]", ['calm', 'wild']],
    ["'{1,2}'::positive[]", [1, 2]],
    ["'[0:1]={7,8}'::int[]", [7, 8]],
    ["array[box '(1,1),(0,0)', box '(2,2),(0,0)']", ['(1,1),(0,0)', '(2,2),(0,0)']],
    [`array['{"a": 9007199254740993}'::jsonb, null]`, [{ a: '9007199254740993' }, null]],
    ["array['\\x00ff'::bytea]", [Buffer.from([0, 255])]],
    ["array[timestamptz '2024-01-01 09:00+09']", [new Date('2024-01-01T00:00Z')]],
    ["timestamp '0044-03-15 12:00 BC'", new Date('-000043-03-15T12:00Z')],
    ["timestamptz '0044-03-15 12:00+00'", new Date('0044-03-15T12:00Z')],
    ["timestamp '12345-01-01'", new Date('+012345-01-01T00:00Z')],
  ];
  const sql = `select ${cases.map(([expression]) => expression).join()}`;
  expect(await rows(open(database.url), sql)).toEqual([cases.map(([, value]) => value)]);
  const escaping = open(database.url, { options: '-c bytea_output=escape' });
  expect(await rows(escaping, "select '\\x005c41ff'::bytea")).toEqual([[Buffer.from('005c41ff', 'hex')]]);
});

test.each(['UTC', '-03:30', 'Europe/Amsterdam'])('a time that was read in %s equals itself', async (timezone) => {
  const source = open(database.url, { timezone });
  const times = [
    '2024-07-01 12:00:00.123456',
    '1900-01-01 00:00:00.5',
    '0001-01-01 BC',
    '10000-01-01',
    'infinity',
    '-infinity',
  ];
  for (const type of ['timestamp', 'timestamptz']) {
    for (const literal of times.map((time) => `${type} '${time}'`)) {
      const [[date]] = await rows(source, `select ${literal}`);
      expect(await rows(source, `select ${literal} = ?`, [date]), literal).toEqual([[true]]);
    }
  }
  const [[local, zoned]] = await rows(source, "select timestamp '2024-07-01 12:00', timestamptz '2024-07-01 12:00'");
  expect(local).toEqual(zoned);
});

test('a list is an array, whatever its items hold', async () => {
  const { db } = await factory(
    open(database.url),
    '<select id="s" resultType="map">select #{items}::text[] as items</select>',
  );
  const item = fc.string({ unit: fc.constantFrom('"', '\\', ',', '{', '}', ' ', 'NULL', "'", '😀') });
  const echoes = async (items) => void expect(await db.selectOne('t.s', { items })).toEqual({ items });
  await fc.assert(fc.asyncProperty(fc.array(fc.option(item)), echoes), { seed: 1, numRuns: 100 });
  await echoes([['a'], ['b']]);
  expect(db.render('t.s', { items: ['a', 1] }).values).toEqual(['["a",1]']);
});

test.each([
  ['id = any(#{x})', new Set([1, 5_000_000_000])],
  ['tag = any(#{x})', ['aaaaaaaa-0000-4000-8000-000000000001']],
  ['at = any(#{x})', [new Date('2024-01-02T00:00Z')]],
  ['moods && #{x}', ['calm']],
  ['id <> all(#{x})', []],
  ['id in (select unnest(#{x}))', [1]],
  ["at > #{x} - interval '1 day'", new Date('2024-01-02T12:00Z')],
  ["at = date_trunc('day', #{x})", new Date('2024-01-02T12:00Z')],
  ['twice(#{x}) = 4', 2],
  ['(#{x} is null or tag = #{x})', null],
  ['(#{x} is null or tag = #{x})', 'aaaaaaaa-0000-4000-8000-000000000001'],
  ['tag = #{x} and to_jsonb(#{x}) <> doc', 'aaaaaaaa-0000-4000-8000-000000000001'],
  ['true limit#{x}', null],
])('%s takes %j', async (condition, x) => {
  expect(await select(`select id from thing where ${condition}`, { x })).toEqual({ id: 1 });
});

test.each(['name in (#{x})', 'doc = #{x}'])(
  'a list is refused in %s, where it would match nothing',
  async (condition) => {
    await expect(select(`select id from thing where ${condition}`, { x: ['a'] })).rejects.toMatchObject(
      code('INVALID_PARAMETER'),
    );
  },
);

test('a statement binds up to 65,535 values', async () => {
  const source = open(database.url);
  const among = (count) => rows(source, `select 1 = any(array[${Array(count).fill('?')}])`, Array(count).fill(1));
  expect(await among(65_535)).toEqual([[true]]);
  await expect(among(65_536)).rejects.toMatchObject(code('LIMIT_EXCEEDED'));
});

test.each([
  ['select ?::int', 'hunter2', 'VALUE_REJECTED'],
  ['select ?::mood', 'a "hunter2" b', 'VALUE_REJECTED'],
  ['select ?::jsonb', '{"a": hunter2}', 'VALUE_REJECTED'],
  ['select upper(?)::date', 'hunter2', 'VALUE_REJECTED'],
  ['select ?', 'hunter2\0', 'VALUE_REJECTED'],
  ['select ?::regclass', 'hunter2', 'SQL_FAILED'],
  ['select to_tsquery(?)', 'hunter2 & & x', 'SQL_FAILED'],
  ['select shout(?)', 'hunter2', 'SQL_FAILED'],
  ['insert into thing (name) values (?)', 'hunter2', 'CONSTRAINT_VIOLATION'],
  ['select $1, ?', 'hunter2', 'INVALID_PARAMETER'],
])('the failure of %s shows no value', async (sql, value, expected) => {
  const error = await failureOf(rows(open(database.url), sql, [value]));
  expect(error).toMatchObject(code(expected));
  expect(inspect(error, { showHidden: true })).not.toMatch(/hunter/i);
});

test('pasted text cannot open or close a string of any kind', async () => {
  expect(await select("select '${x}' as a", { x: "\\'; --$$" })).toEqual({ a: "\\'; --$$" });
  for (const [sql, x] of [
    ['select ${x}', '$$'],
    ['select $$${x}$$', '$$'],
    ["select E'${x}'", "\\'"],
    ["select E'a'\n'${x}'", "\\'"],
  ]) {
    await expect(select(sql, { x }), sql).rejects.toMatchObject(code('UNSAFE_SUBSTITUTION'));
  }
});

test('the server finds the placeholders where the driver does', async () => {
  const source = open(database.url);
  const noise = fc.string({
    unit: fc.constantFrom('?', '$', '$$', '$1', "'", '"', '\\', '--', '/*', '*/', ';', '{', '}', ' '),
  });
  const quoted = fc.oneof(
    noise.map((text) => [`'${text.replaceAll("'", "''")}'`, text]),
    noise.map((text) => [`e'${text.replace(/['\\]/g, '\\$&')}'`, text]),
    noise.map((text) => [`E''\n'${text.replace(/['\\]/g, '\\$&')}'`, text]),
    noise.map((text) => [`$é$${text}$é$`, text]),
    noise.map((text) => [`''/* /* ${text.replace(/[*/]/g, '')} */ ? */--${text}\n`, '']),
  );
  const isRead = async ([sql, text]) =>
    void expect(await rows(source, `select ${sql}||?`, ['!'])).toEqual([[`${text}!`]]);
  await fc.assert(fc.asyncProperty(quoted, isRead), { seed: 1, numRuns: 200 });
});

test("JDBC's functions are translated, also within each other", async () => {
  const sql =
    "select {fn concat({fn ucase(?)}, {fn char(33)})}, {fn locate(?, ?)}, {fn year({d '2024-02-29'})}, {fn abs(-1)}";
  expect(await rows(open(database.url), sql, ['a', 'c', 'abc'])).toEqual([['A!', 3, 2024, 1]]);
});
