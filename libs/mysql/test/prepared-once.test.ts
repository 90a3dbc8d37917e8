import { randomBytes } from 'node:crypto';
import { onMysql } from '@tybatis/testing';
import { expect, it } from 'vitest';
import { cell, database, open, run } from './support.js';

async function status(source, name: string) {
  return Number((await run(source, `show session status like '${name}'`)).resultSets[0].rows[0][1]);
}

it('prepares nothing for what runs as text, and still takes maxPreparedStatements', async () => {
  const source = open((await database()).url, { connectionLimit: 1, maxPreparedStatements: 5 });
  for (const value of [1, 'one', new Date(0), Buffer.from('1'), null]) await run(source, 'select ?', [value]);
  expect(await status(source, 'Com_stmt_prepare')).toBe(0);
});

it('prepares bytes that only fit a packet as they are, and keeps nothing prepared', async () => {
  const source = open((await database('create table scan (id bigint, image longblob)')).url, { connectionLimit: 1 });
  const image = randomBytes(Math.floor((await cell(source, 'select @@max_allowed_packet')) * 0.51));
  await run(source, 'insert into scan values (?, ?)', [9007199254740993n, image]);
  expect(await cell(source, 'select concat(id, length(image), hex(right(image, 4))) from scan')).toBe(
    `9007199254740993${image.length}${image.subarray(-4).toString('hex').toUpperCase()}`,
  );
  expect([await status(source, 'Com_stmt_prepare'), await status(source, 'Com_stmt_close')]).toEqual([1, 1]);
});

it('runs what the server refuses only as a literal, and gives the same values that way', async () => {
  const { url } = await database(`create table film (id int, shot date, at datetime(6), gain float, spot point);
    insert into film values (1, '0050-08-09', '2022-08-09 00:00:00.000007', 0.1, point(1, 2))`);
  const source = open(url, { connectionLimit: 1 });
  const decoded = async (sql: string, values: unknown[] = []) => {
    const [{ columns, rows }] = (await run(source, sql, values)).resultSets;
    return rows.map((row) => row.map((raw, at) => columns[at].decode?.(raw) ?? raw));
  };
  const plain = await decoded('select * from film');
  for (let call = 0; call < 2; call += 1) expect(await decoded('select * from film order by ?', [99])).toEqual(plain);
  expect(await decoded('select id from film where shot = ?', [''])).toEqual([]);
  expect(await cell(source, 'select ? collate utf8mb4_bin', [null])).toBe(null);

  const connection = await source.acquire('primary');
  const stream = await connection.stream({ sql: 'select id from film order by ?', values: [99] });
  expect(await stream.read()).toEqual([[1]]);
  await stream.close();
  connection.release();
});

it.runIf(onMysql)('writes through a view of another collation once', async () => {
  const { url } = await database(`create table film (id int, dips int); insert into film values (1, 0);
    set names utf8mb4 collate utf8mb4_general_ci; create view state as select id, if(id, 'dry', 'wet') name from film`);
  const source = open(url);
  await run(source, 'insert into film select 0, ? from state where name = ?', [1, 'dry']);
  expect(await cell(source, 'select sum(dips) from film')).toBe('1');
});

it('never sends again a write that was refused half way', async () => {
  const { url } = await database(`create table film (name text); create table log (n int) engine = MyISAM;
    create trigger refuse before insert on film for each row
    begin insert into log values (1); signal sqlstate 'HY000' set mysql_errno = 1267; end`);
  const source = open(url);
  await expect(run(source, 'insert into film values (?)', ['a'])).rejects.toMatchObject({ cause: { errno: 1267 } });
  expect(await cell(source, 'select count(*) from log')).toBe(1);
});
