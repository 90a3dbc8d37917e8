import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { cell, database, open, run } from './support.js';

const items = 'create table item (id bigint unsigned primary key auto_increment, name varchar(40));';

it('keeps arithmetic exact', async () => {
  const source = open((await database()).url);
  expect(await cell(source, 'select ? + 0', [9007199254740993n])).toBe('9007199254740993');
  expect(await cell(source, 'select 12345678901234567.01 + ?', ['0.01'])).toBe('12345678901234567.02');
  expect(await cell(source, 'select 0.1 + ?', [0.2])).toBe('0.3');
  expect(await cell(source, 'select 1-?', [-1])).toBe(2);
  expect(await cell(source, 'select ? + interval ? day', [new Date('2024-01-31T00:00:00Z'), 1])).toEqual(
    new Date('2024-02-01T00:00:00Z'),
  );
});

it('starts no comment with a value after two minus signs', async () => {
  const source = open((await database()).url);
  expect(await cell(source, 'select cast(10--? + 100 as signed)', [5])).toBe(115);
  expect(await cell(source, 'select cast(10--? + 100 as signed)', [-5])).toBe(105);
  expect(await cell(source, 'select cast(10--? + 100 as signed)', ['5\n+ 1000 #'])).toBe(115);
});

it('reads odd dates, times and bits', async () => {
  const { url } =
    await database(`set sql_mode = ''; create table odd (zero datetime, day date, bad datetime, bits bit(9), flag bit, span time(2), at timestamp, f float(5,2));
    insert into odd values (0, 0, '2024-00-00', 257, 0, '-100:00:00.5', from_unixtime(86400), 1.1)`);
  const source = open(url, { timezone: '-03:30' });
  const read = (column) => cell(source, `select ${column} from odd`);
  expect(await Promise.all(['zero', 'day', 'bits', 'max(flag)', 'span', 'at', 'f'].map(read))).toEqual([
    null,
    null,
    Buffer.from([1, 1]),
    false,
    '-100:00:00.50',
    new Date(86_400_000),
    1.1,
  ]);
  await expect(read('bad')).rejects.toMatchObject({ code: 'MAPPING_FAILED' });
});

it('reads any date and time, and finds it again to the microsecond', async () => {
  const source = open((await database()).url, { timezone: '+05:45' });
  const dates = fc.date({ min: new Date('0001-01-02'), max: new Date('9999-12-30'), noInvalidDate: true });
  const property = fc.asyncProperty(dates, fc.constantFrom('', '001', '9', '250'), async (date, microseconds) => {
    const moment = `cast('${date.toISOString().slice(0, -1)}${microseconds}' as datetime(6))`;
    const read = await cell(source, `select ${moment}`);
    expect(read).toEqual(new Date(date.getTime() - 345 * 60_000));
    expect(await cell(source, `select ${moment} = ?`, [read])).toBe(1);
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

it('takes placeholders wherever JDBC does', async () => {
  const source = open((await database()).url);
  expect(await cell(source, "select '%' ? '%'", ["o'\\"])).toBe("%o'\\%");
  expect(await cell(source, 'select group_concat(n separator ?) from (select 1 n union select 2) t', ["'"])).toBe(
    "1'2",
  );
  expect(await cell(source, `select 7 in (${Array(70_000).fill('?').join()})`, Array(70_000).fill(7))).toBe(1);
  expect(await cell(source, 'select 1 /*!999999 , ? */', ['*/ + 1 /*'])).toBe(1);
});

it('follows NO_BACKSLASH_ESCAPES', async () => {
  const connection = await open((await database()).url).acquire('primary');
  const text = "\\' or 1 -- \\";
  await run(connection, "set sql_mode = 'NO_BACKSLASH_ESCAPES'");
  expect(await cell(connection, "select concat('\\', ?)", [text])).toBe(`\\${text}`);
  await run(connection, "set sql_mode = ''");
  expect(await cell(connection, 'select ?', [text])).toBe(text);
  connection.release();
});

it('refuses a statement that the server would hang up on', async () => {
  const source = open((await database(items)).url);
  const huge = 'x'.repeat((await cell(source, 'select @@max_allowed_packet')) - 5);
  await expect(run(source, 'insert into item (name) values (?)', [huge])).rejects.toMatchObject({
    code: 'LIMIT_EXCEEDED',
  });
});

it('gives keys with any step, beyond 2^63, and none that a trigger chose', async () => {
  const connection = await open((await database(items)).url).acquire('primary');
  const keys = async (sql) => (await run(connection, sql, [], { wantsKeys: true })).generatedKeys;
  await run(connection, 'set auto_increment_increment = 5, auto_increment_offset = 2');
  expect(await keys("insert into item values (0, 'a'), (0, 'b'), (0, 'c')")).toEqual([2, 7, 12]);
  await run(connection, 'create trigger own before insert on item for each row set new.id = ascii(new.name) * 100');
  expect(await keys("insert into item (name) values ('a'), ('b')")).toEqual([]);
  await run(connection, 'drop trigger own');
  expect(await keys("insert into item values (18446744073709551000, 'a')")).toEqual(['18446744073709551000']);
  expect(await keys("insert into item (name) values ('a'), ('b')")).toEqual([
    '18446744073709551002',
    '18446744073709551007',
  ]);
  connection.release();
});

it('calls a procedure with OUT parameters and several result sets', async () => {
  const { url } = await database(`${items} create procedure report(in a int, inout b varchar(20), out c decimal(5,2))
    begin select a as one; select b as two union select 'z'; set b = concat(b, '!'), c = a / 4; end;
    create function answer() returns int deterministic return 42`);
  const source = open(url);
  const outputs = [
    { index: 1, mode: 'INOUT' },
    { index: 2, mode: 'OUT' },
  ];
  expect(await run(source, '{ CALL report(?, ?, ?) }', [5, "it's", null], { outputs })).toMatchObject({
    resultSets: [{ rows: [[5]] }, { rows: [["it's"], ['z']] }],
    outputs: { rows: [["it's!", '1.25']] },
  });
  const returned = { outputs: [{ index: 0, mode: 'OUT' }] };
  expect((await run(source, '{? = call answer()}', [null], returned)).outputs.rows).toEqual([[42]]);
  expect(await cell(source, "select '{call}' like '%' {escape '!'} and {fn abs(-1)} and {d '2024-01-01'}")).toBe(1);
  expect((await source.readSchema()).functions).toMatchObject([{ name: 'answer' }]);
});

it("keeps a SIGNAL's text but not the values in it", async () => {
  const { url } = await database(`create procedure refuse(who text)
    begin declare why text default concat('no credit for ', who); signal sqlstate '45000' set message_text = why; end`);
  const error = await run(open(url), 'call refuse(?)', ['hunter2']).catch((thrown) => thrown);
  expect(error.message).toBe('no credit for …');
  expect(inspect(error)).not.toContain('hunter2');
});

it('describes what an outer join or a rollup can make NULL', async () => {
  const connection = await open((await database(items)).url).acquire('primary');
  const nullable = async (sql) => (await connection.describe(sql)).map(({ isNullable }) => isNullable);
  expect(await nullable("select a.id, b.id from item a left join item b on b.name like '%' ? '%' limit ?")).toEqual([
    false,
    true,
  ]);
  expect(await nullable('select id from item group by id with rollup')).toEqual([true]);
  expect(await nullable('select group_concat(name separator ?) from item')).toEqual([true]);
  connection.release();
});

it('keeps out of the error a value for which there is no partition', async () => {
  const { url } = await database('create table part (n int) partition by list (n) (partition p values in (1))');
  const error = await run(open(url), 'insert into part values (?)', [77123]).catch((caught) => caught);
  expect([error.code, error.cause.message]).toEqual(['VALUE_REJECTED', 'Table has no partition for value …']);
});
