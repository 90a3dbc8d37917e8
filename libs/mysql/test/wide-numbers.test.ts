import { numbersUpTo } from '@tybatis/testing';
import { expect, it, vi } from 'vitest';
import { cell, database, open, run } from './support.js';

// As DOUBLEs, all the ids are equal. As numbers, the badges of desks 2 and 5 are.
const desks = `create table desk (n int primary key, id bigint, serial decimal(30,0), badge varchar(30), room text);
  insert into desk select n, 2100000000000000000 + n, 2100000000000000000 + n, 2100000000000000000 + n, '' from ${numbersUpTo(5)};
  update desk set badge = '2100000000000000002x' where n = 5`;
const [two, three] = ['2100000000000000002', '2100000000000000003'];

/** Each finds desks 2 and 3, given their keys in turn. */
const filters = [
  'K in (?, ?)',
  'not d.K not in (?, ?)',
  'K = ? or ? = K',
  'K between ? and ? and n < 5',
  'case K when ? then 1 when ? then 1 end',
  'case when K = ? then 1 else ? in (K) end',
  'field(K, ?, ?) > 0',
  'nullif(K, ?) is null or nullif(?, K) is null',
  '(K, n) in ((?, 2), (?, 3))',
  'K = ifnull(?, K) or K <=> (coalesce(null, ?))',
  'K in (if(n, ?, null), case when n then ? end)',
  'coalesce(K, K) in (?, ?)',
  'n in (select e.n from desk e where e.K in (?, ?))',
  'exists (select 1 from (select 1) one where d.K in (?, ?))',
  '? in (select e.K from desk e where e.n = d.n) or K = (select ?)',
  'n in (select e.n from desk e join (select ? as k union all select ?) given on e.K = given.k)',
  'n in (with copy as (select n, K as k from desk union all select 0, null) select n from copy where k in (?, ?))',
];

it.each(['id', 'serial', 'badge'])('compares wide digits exactly with the column %s', async (column) => {
  const source = open((await database(desks)).url);
  for (const filter of filters) {
    const sql = `select group_concat(n order by n) from desk d where ${filter.replaceAll('K', column)}`;
    expect(await cell(source, sql, [two, three]), sql).toBe('2,3');
  }
  const writes = [
    'update desk set room = case K when ? then 2 when ? then 3 else 0 end',
    'update desk d join (select ? k, 2 room union all select ?, 3) given on d.K = given.k set d.room = given.room',
    'insert into desk (n) select n from (select n from desk) d on duplicate key update room = elt(1 + field(K, ?, ?), 0, 2, 3)',
  ];
  for (const write of writes) {
    await run(source, "update desk set room = '0'");
    await run(source, write.replaceAll('K', column), [two, three]);
    expect(await cell(source, 'select group_concat(room order by n) from desk'), write).toBe('0,2,3,0,0');
  }
  expect((await run(source, `delete from desk where ${column} in (?, ?)`, [two, three])).affectedRows).toBe(2);
});

it('writes the narrow digits of a list as it does the wide ones', async () => {
  const source = open((await database(desks)).url);
  for (const wide of [three, BigInt(three)]) {
    expect(await cell(source, 'select group_concat(n) from desk where field(id, ?, ?)', ['7', wide])).toBe('3');
  }
});

it('keeps wide digits exact in arithmetic, and as text where they are only shown', async () => {
  const source = open((await database()).url);
  expect(await cell(source, 'select 1 + ifnull(?, 0)', ['5.000000000000000007'])).toBe('6.000000000000000007');
  expect(await cell(source, "select json_type(json_extract(json_array(?), '$[0]'))", [two])).toBe('STRING');
});

it('takes a name in HAVING for its alias, and leaves to the server what it cannot learn', async () => {
  const source = open((await database(desks)).url);
  for (const rest of [
    'badge as id from desk having id',
    'id badge from desk having badge',
    'id k from desk having k + 0',
  ]) {
    const { resultSets } = await run(source, `select n, ${rest} in (?, ?) order by n`, [two, three]);
    expect(
      resultSets[0].rows.map(([n]) => n),
      rest,
    ).toEqual([2, 3]);
  }
});

it('asks once for lists of any length, and again after DDL or a second', async () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  try {
    const scratch = await database(desks);
    const source = open(scratch.url, { connectionLimit: 1 });
    const selects = async () =>
      Number((await run(source, "show session status like 'Com_select'")).resultSets[0].rows[0][1]);
    const find = (length: number) =>
      cell(
        source,
        `select group_concat(n) from desk where field(id, ${Array(length).fill('?')})`,
        Array(length).fill(two),
      );
    const before = await selects();
    for (const length of [1, 2, 60]) expect(await find(length)).toBe('2');
    expect((await selects()) - before).toBe(4);

    await run(open(scratch.url), 'alter table desk modify id varchar(30)');
    expect(await find(2)).toBe('2');
    await scratch.query('alter table desk modify id bigint');
    vi.advanceTimersByTime(1001);
    expect(await find(2)).toBe('2');
  } finally {
    vi.useRealTimers();
  }
});
