import { describe, expect, test } from 'vitest';
import { mysqlDialect } from '../../src/sql/dialects/mysql.js';
import { postgresDialect } from '../../src/sql/dialects/postgres.js';
import { sqliteDialect } from '../../src/sql/dialects/sqlite.js';
import { allTablesBut, onlyTables } from '../../src/sql/filter/coverage.js';
import { filterSql } from '../../src/sql/filter/filter-sql.js';

const coverages = { except: allTablesBut('t', ['dict']), tables: onlyTables('t', ['note', 'tag']) };

function filtered(sql, dialect, coverage = coverages.tables) {
  const result = filterSql(sql, dialect, coverage);
  return typeof result === 'string' ? { refusal: result } : (result?.parts.join('= ?').replaceAll('`', '') ?? sql);
}

test.each([
  ['select * from note where a or b -- c', 'select * from note where note.t = ? and (a or b) -- c'],
  ['select * from db.NOTE order by 1', 'select * from db.NOTE where db.NOTE.t = ? order by 1'],
  ['select 1 from dict d left join tag g on x', 'select 1 from dict d left join tag g on g.t = ? and (x)'],
  [
    'select 1 from dict left join tag using (a)',
    'select 1 from dict left join (select * from tag where tag.t = ?) tag using (a)',
  ],
  ['select extract(day from a) from dict', 'select extract(day from a) from dict'],
  ['select * from dict; delete from tag', 'select * from dict; delete from tag where tag.t = ?'],
  [
    'with tag as (table tag) select * from tag',
    'with tybatis_tag as ( select * from tag where tag.t = ?) select * from tybatis_tag tag',
  ],
  ['insert into note (a) values (1), (2)', 'insert into note (a, t) values (1, ?), (2, ?)'],
  ['insert into note (t, a) values (default, 1)', 'insert into note (t, a) values (?, 1)'],
  ['insert into note () values ()', 'insert into note (t) values (?)'],
  ['insert into note values ()', 'insert into note (t) values (?)'],
  ['insert into note default values', 'insert into note (t) values (?)'],
  ['insert note set a = 1', 'insert note set a = 1, t = ?'],
  ['insert into note (a) values row(1)', 'insert into note (a, t) values row(1, ?)'],
  ['update dict d, note n set d.t = 5', 'update dict d, note n set d.t = 5 where n.t = ?'],
  ['replace into dict select * from tag', 'replace into dict select * from tag where tag.t = ?'],
  ['set @a = (select 1 from tag)', 'set @a = (select 1 from tag where tag.t = ?)'],
  ['select a into @a from tag for update', 'select a into @a from tag where tag.t = ? for update'],
])('%s', (sql, expected) => {
  expect(filtered(sql, mysqlDialect)).toBe(expected);
});

test.each([
  ['select array[1, (select a from tag)]', 'select array[1, (select a from tag where tag."t" = ?)]'],
  [
    'update only note set a = array[1, 2], t = ?::uuid',
    'update only note set a = array[1, 2], t = ?::uuid where note."t" = ?',
  ],
  ['delete from note using tag', 'delete from note using tag where note."t" = ? and tag."t" = ?'],
  ['select * from note where a offset 1', 'select * from note where note."t" = ? and (a) offset 1'],
  ['select * from note for no key update', 'select * from note where note."t" = ? for no key update'],
  [
    'with w as (insert into tag (a) values (1) returning a) table w',
    'with w as (insert into tag (a, "t") values (1, ?) returning a) table w',
  ],
  [
    'insert into tag (a) overriding system value values (1)',
    'insert into tag (a, "t") overriding system value values (1, ?)',
  ],
  ['select $a$ from tag $a$ /* /* */ from tag */', 'select $a$ from tag $a$ /* /* */ from tag */'],
])('postgres: %s', (sql, expected) => {
  expect(filtered(sql, postgresDialect)).toBe(expected);
});

describe.each(Object.entries(coverages))('with %s', (_name, coverage) => {
  test.each([
    'select 1 from dual',
    'select last_insert_id()',
    "select * from dict where a like 'x' {escape '!'} and match (a) against ('from note' in boolean mode)",
    "select * from json_table('[]', '$[*]' columns (a int path '$')) j",
    'create table note (id int, t int, check (id in (1, 2)))',
    'truncate table dict',
    'savepoint a',
  ])('leaves alone: %s', (sql) => {
    expect(filtered(sql, mysqlDialect, coverage)).toBe(sql);
  });

  const inBoth = [
    'call p()',
    '{call p()}',
    'truncate note',
    'drop table dict, note',
    'alter table note drop t',
    'create table copy as select * from note',
    'create view copy as select * from note',
    'explain select * from note',
    'select * from note; call p()',
    "select * from 'note'",
    'select * from note /* open',
    'select * from note where',
    'select a system_time from note',
    'select d.distinct from note d',
    'select 1_0. from note',
    'select (select.5 from note)',
    'select 1 minus select a from note',
    'select * from .note',
    'select * from dict a left join note b join tag c on 1 on 1',
    'select * from dict left right join note on 1',
    'select * from dict offset, row, note',
    'select * from dict join dict b on lock in share, note',
    'select * from (select 2 t) z, (select 1 t) a join note a using (t)',
    'select * from note a (t, b)',
    "select * from note('word')",
    'select * from only (note)',
    'select * from dict left join note using (a) for update',
    "select * from note into outfile 'a'",
    `select ${'('.repeat(200)}1${')'.repeat(200)}`,
    'insert into note values (1, 2)',
    'insert into note select * from tag',
    'insert into note (a, t) select *, 1 from dict',
    'insert into note (t) select t from dict',
    'insert into note (t) select g.t from dict left join tag g on 1',
    'insert into note (t) select t from tag group by t with rollup',
    'insert into note (t) values (1 + 1)',
    'insert into note (t) values (not a)',
    'insert into note (t, t) values (1, a)',
    'insert into note (t) values (1) union select a',
    'replace into note (a) values (1)',
    'insert or replace into note (a) values (1)',
    'update or replace note set a = 1',
    'insert into note (a) values (1) on duplicate key update t = values(a)',
    'insert into note (a) values (1) as n (t) on duplicate key update t = n.t',
    'insert into note (a) values (1) on conflict (a) do update set t = excluded.a',
    'update note set t = null',
    'update note set t = t + 1',
    'update note set "T" = a',
    'update note set `ť` = a',
    'update note set (a, t) = (1, 2)',
    'update note set t = case when a then ? end',
    'update note set t = case when a then ? else b end',
    'update note set t = case when a then ? else t end + case when b then ? else t end',
    'update note n, dict d set n.t = d.t',
    'with note as (select 1) delete from note',
  ];
  const inMysql = [
    'select * from dict /*!, note */',
    "select 'a\\'' from dict",
    'select * from "note"',
    'select * from {oj dict left join note on 1}',
    'select * from note for system_time all',
    'with NOTE as (select 1) select * from note',
    'with recursive a as (select * from note), note as (select 1) select * from a',
    'insert into dict select n.* from (select 1) returning (a), note n',
    'delete n from dict returning use index (), note n',
    'update note set _rowid = 2',
    'update note n right join dict using (a) set n.a = 1',
    'set statement a = 1 for update note set t = 2',
    'set names gbk',
    'handler note read first',
    "prepare s from 'select 1'",
    "load data infile 'a' into table note",
    'begin delete from note',
  ];
  const inSqlite = [
    'update note set rowid = 2',
    "select 1 in 'note'",
    "select 1 in note('a')",
    'pragma writable_schema = 1',
  ];
  const inPostgres = [
    'merge into note using tag on true when matched then delete',
    'with w as (merge into note using tag on true when matched then delete returning 1) select 1',
    "select query_to_xml('select * from note', true, true, '')",
    "select * from pg_catalog.ts_stat('select a from note')",
    'select * into copy from note',
    'select * from note tablesample system (1)',
    'select * from note *',
    'select * from U&"not\\0065"',
    'with "Note" as (select 1) select * from note',
    'update note set t = ?::char',
    'copy note to stdout',
    'do $$ begin end $$',
  ];

  test.each([
    ...[...inBoth, ...inPostgres]
      .filter((sql) => !sql.includes('`'))
      .map((sql) => [postgresDialect.name, sql, postgresDialect]),
    ...[...inBoth, ...inMysql].map((sql) => [mysqlDialect.name, sql, mysqlDialect]),
    ...[...inBoth, ...inSqlite].map((sql) => [sqliteDialect.name, sql, sqliteDialect]),
  ])('%s refuses: %s', (_dialect, sql, dialect) => {
    expect(filtered(sql, dialect, coverage)).toEqual({ refusal: expect.any(String) });
  });
});

test('a schema in a listed name never lets more through', () => {
  expect(onlyTables('t', ['app.note']).covers(['note'])).toBe(true);
  expect(onlyTables('t', ['app.note']).covers(['other', 'note'])).toBe(false);
  expect(allTablesBut('t', ['shared.note']).covers(['note'])).toBe(true);
  expect(allTablesBut('t', ['shared.note']).covers(['SHARED', 'note'])).toBe(false);
});
