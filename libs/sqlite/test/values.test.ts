import { DecimalValue } from 'tybatis/extend';
import { describe, expect, it, vi } from 'vitest';
import { newFile, open, rows } from './databases.js';

describe('a number wider than a double', () => {
  const table = 'create table seal (mark bigint unsigned, price decimal(30, 2), label text)';

  it.each([
    ['insert into seal (mark) values (?)', 9223372036854775811n],
    ['insert into seal (mark) select ? returning label', '18446744073709551615'],
    ['update seal set price = ?', '12345678901234567.89'],
    ['update seal set price = ?', '9007199254740993.00'],
  ])('is refused by "%s", which would round %s', async (sql, value) => {
    const source = open();
    await rows(source, table);
    await rows(source, 'insert into seal (mark) values (1)');
    await expect(rows(source, sql, [value])).rejects.toMatchObject({ code: 'VALUE_REJECTED' });
    expect(await rows(source, 'select * from seal')).toEqual([[1, null, null]]);
  });

  it('is written once where nothing is lost', async () => {
    const source = open();
    await rows(source, table);
    await rows(source, 'insert into seal values (?, ?, ?)', [
      '9223372036854775807',
      '0.33333333333333333333',
      2n ** 64n,
    ]);
    expect(await rows(source, 'select * from seal')).toEqual([['9223372036854775807', 1 / 3, '18446744073709551616']]);
  });
});

describe.each(['+09:00', 'America/St_Johns'])('the clock with the timezone %s', (timezone) => {
  const table = `create table log (id integer primary key, n int unique, at datetime default current_timestamp,
    "also at" timestamp default (datetime('now')))`;
  const minutesOff = async (source, sql) => {
    const [{ columns, rows: found }] = (await source.execute({ sql, values: [] }, 'primary')).resultSets;
    return found.flatMap((row) =>
      row.map((cell, at) => Math.floor(Math.abs(columns[at].decode(cell) - Date.now()) / 120_000)),
    );
  };

  it.each([
    'insert into log default values',
    'insert into log (n) values (1), (2) -- two',
    'insert into main.log as l (n) values (1) on conflict (n) do update set at = current_timestamp returning id',
    'with c(n) as (select 1) insert or ignore into log (n) select n from c order by n',
    'replace into log (n, AT) values (1, current_timestamp)',
    'insert into log values (1, 1, CURRENT_TIMESTAMP, datetime(current_timestamp))',
  ])('is read back as now after "%s"', async (sql) => {
    const source = open(':memory:', { timezone });
    await rows(source, table);
    await source.execute({ sql, values: [], wantsKeys: true }, 'primary');
    expect(new Set(await minutesOff(source, 'select at, "also at" from log'))).toEqual(new Set([0]));
  });

  it('compares with bound dates, and keeps labels and epochs', async () => {
    const source = open(':memory:', { timezone });
    const around = [-120_000, 120_000].map((ms) => new Date(Date.now() + ms));
    const sql =
      "select current_timestamp between ? and ?, unixepoch(current_timestamp) - unixepoch('now'), current_date";
    const [{ columns, rows: found }] = (await source.execute({ sql, values: around }, 'primary')).resultSets;
    expect([found[0][0], found[0][1], columns[2].label]).toEqual([1, 0, 'current_date']);
  });

  it('warns once of triggers, whose clock stays UTC', async () => {
    const [path, warn] = [newFile(), vi.fn()];
    const maker = open(path);
    await rows(maker, table);
    await rows(maker, 'create trigger again after delete on log begin insert into log (n) values (0); end');
    const source = open(path, { timezone });
    source.useLogger({ warn });
    await Promise.all([rows(source, 'select 1'), rows(source, 'select 2')]);
    expect(warn.mock.calls.map(([fields]) => fields)).toEqual([{ names: ['again'] }]);
  });
});

it('compares a DECIMAL as a number, and stores all its digits as text', async () => {
  const source = open();
  const [short, wide, nearly] = ['12.50', '12345678901234567890.01', '12345678901234567890.02'].map(
    (text) => new DecimalValue(text),
  );
  await rows(source, 'create table sale (amount decimal(10, 2), exact text)');
  await rows(source, 'insert into sale values (?, ?), (1, null)', [short, short]);
  await rows(source, 'update sale set amount = 1, exact = ? where exact is null', [wide]);
  const count = async (filter, value) =>
    (await rows(source, `select count(*) from sale where ${filter}`, [value]))[0][0];
  expect(await rows(source, 'select exact from sale')).toEqual([[short.text], [wide.text]]);
  expect([
    await count('amount * 2 > ?', short),
    await count('exact = ?', short),
    await count('exact in (?)', short),
  ]).toEqual([1, 1, 1]);
  expect([
    await count('exact = ?', wide),
    await count('exact = ?', nearly),
    await count('amount * 1e20 > ?', wide),
  ]).toEqual([1, 0, 2]);
});
