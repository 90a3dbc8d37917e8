import { expect, test } from 'vitest';
import { SQL } from '../../src/render/builders/sql.js';
import { errorOf } from '../render/render-script.js';

test('a select has its clauses in order, and its joins by kind', () => {
  const sql = new SQL()
    .ORDER_BY('a', 'b')
    .SELECT('a')
    .SELECT_DISTINCT('b', 'c')
    .FROM('t', 'u')
    .RIGHT_OUTER_JOIN('r')
    .LEFT_OUTER_JOIN('l')
    .OUTER_JOIN('o')
    .INNER_JOIN('i', 'i2')
    .JOIN('j')
    .WHERE('w1', 'w2')
    .OR()
    .WHERE('w3')
    .AND()
    .WHERE('w4')
    .GROUP_BY('a')
    .HAVING('h1')
    .OR()
    .HAVING('h2')
    .OFFSET(5)
    .LIMIT('#{n}');
  expect(String(sql).split('\n')).toEqual([
    'SELECT DISTINCT a, b, c',
    'FROM t, u',
    'JOIN j',
    'INNER JOIN i',
    'INNER JOIN i2',
    'OUTER JOIN o',
    'LEFT OUTER JOIN l',
    'RIGHT OUTER JOIN r',
    'WHERE (w1 AND w2) ',
    'OR (w3) ',
    'AND (w4)',
    'GROUP BY a',
    'HAVING (h1) ',
    'OR (h2)',
    'ORDER BY a, b LIMIT #{n} OFFSET 5',
  ]);
});

test.for([
  [new SQL(), ''],
  [
    new SQL().SELECT('a').FROM('t').OR().FETCH_FIRST_ROWS_ONLY(2).OFFSET_ROWS(4),
    'SELECT a\nFROM t OFFSET 4 ROWS FETCH FIRST 2 ROWS ONLY',
  ],
  [new SQL().INSERT_INTO('t').VALUES('a, b', '1, 2').VALUES('c', '3'), 'INSERT INTO t\n (a, b, c)\nVALUES (1, 2, 3)'],
  [
    new SQL()
      .INSERT_INTO('t')
      .INTO_COLUMNS('a')
      .applyForEach([7, 8], (sql, _item, at) => sql.INTO_VALUES(`#{list[${at}]}`).ADD_ROW()),
    'INSERT INTO t\n (a)\nVALUES (#{list[0]})\n, (#{list[1]})',
  ],
  [
    new SQL().UPDATE('t').JOIN('u').SET('a = 1', 'b = 2').WHERE('c').LIMIT(1).OFFSET(3),
    'UPDATE t\nJOIN u\nSET a = 1, b = 2\nWHERE (c) LIMIT 1',
  ],
  [
    new SQL()
      .DELETE_FROM('t')
      .applyIf(false, (sql) => sql.WHERE('a'))
      .applyIf(
        () => true,
        (sql) => sql.WHERE('b'),
      ),
    'DELETE FROM t\nWHERE (b)',
  ],
])('%s', ([sql, expected]) => {
  expect(sql.toString()).toBe(expected);
});

test('what is not SQL is refused', () => {
  for (const work of [() => new SQL().WHERE(undefined), () => new SQL().LIMIT(-1), () => new SQL().OFFSET(NaN)]) {
    expect(errorOf(work).code).toBe('INVALID_ARGUMENT');
  }
});
