import { expect, test } from 'vitest';
import { Block } from '../../src/sql/query-blocks.js';
import { readSql } from '../../src/sql/read-statement.js';
import { readItems } from '../../src/sql/select-list.js';
import { dialects } from '../support/dialects.js';

function read(sql) {
  const { list } = readSql(sql, dialects.mysql).statements[0];
  const text = ({ start, end }) => sql.slice(list.tokens[start].start, list.tokens[end - 1].end);
  const show = ({ join, source, qualifierAt, on }) =>
    source.kind === 'group'
      ? `${join} (${source.tables.map(show).join(', ')})`
      : `${join} ${source.kind} ${list.nameAt(qualifierAt)}${on ? ` on ${text(on)}` : ''}`;
  const block = new Block(list, list.whole);
  return {
    tables: block.tableLists.flatMap(({ tables }) => tables.map(show)).join(', '),
    isCertain: block.tableLists.every(({ isCertain }) => isCertain),
    items: block.items && readItems(list, block.items).map(({ expression, alias }) => [text(expression), alias]),
  };
}

test.each([
  ['select 1 from s.a, b as c where 1', 'inner table a, inner table c'],
  [
    'select 1 from a partition (p) x force index for join (i, j) left outer join b on left(x.join, 1) = order.id',
    'inner table x, left table b on left(x.join, 1) = order.id',
  ],
  [
    'select 1 from ((select 1) a natural join b) right join ((select 1) union (select 2)) c (d) using (d)',
    'inner (inner query a, inner table b), right query c',
  ],
  [
    "select 1 from json_table('', '$' columns (a int path '$')) j, lateral (select 1) l",
    'inner function j, inner query l',
  ],
  ['update ignore a straight_join b on a.x = b.x set y = 1', 'inner table a, inner table b on a.x = b.x'],
  ['update or fail a set y = 1 from b', 'inner table a, inner table b'],
  ['delete from a using a join b using (id)', 'inner table a, inner table b'],
  [
    'insert into t select 1 from a join b on 1 on duplicate key update x = 1, y = 2',
    'inner table a, inner table b on 1',
  ],
])('the tables of %s', (sql, tables) => {
  expect(read(sql)).toMatchObject({ tables, isCertain: true });
});

test.each([
  'a left join b join c on 1 on 2',
  'a full join b on 1',
  'a for system_time all',
  '{ oj a left join b on 1 }',
  'a b c',
  'a,',
  '"a"',
  `${'('.repeat(5000)}a${')'.repeat(5000)}`,
])('is not sure of case %#', (from) => {
  expect(read(`select 1 from ${from}`).isCertain).toBe(false);
});

test('the items of a select list', () => {
  expect(
    read("select distinct sql_no_cache sql_text, t.*, f(a, b) c, 1 as 'it''s', a is null, not b from t").items,
  ).toEqual([
    ['sql_text', undefined],
    ['t.*', undefined],
    ['f(a, b)', 'c'],
    ['1', "it's"],
    ['a is null', undefined],
    ['not b', undefined],
  ]);
});
