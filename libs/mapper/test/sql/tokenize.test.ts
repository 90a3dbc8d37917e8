import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tokenize } from '../../src/sql/tokenize.js';
import { dialects } from '../support/dialects.js';

const valuesOf = (sql, dialect = 'mysql') => tokenize(sql, dialects[dialect]).tokens.map(({ value }) => value);

test('quotes and comments hide what is in them', () => {
  expect(valuesOf("SELECT `a``b`, 'x''?' /* ? */ # ?\n-- ?\n, 1--2, ?")).toEqual([
    'select',
    'a`b',
    ',',
    "'x''?'",
    ',',
    '1',
    '-',
    '-',
    '2',
    ',',
    '?',
  ]);
  expect(valuesOf(`select "a", [b c], 'd\\' --x`, 'sqlite')).toEqual(['select', 'a', ',', 'b c', ',', "'d\\'"]);
});

test.each([
  "select 'a",
  'select /* a',
  'select (1',
  'select 1)(',
  "select 'a\\'b'",
  'select /*! 1 */',
  'select /*M! 1 */',
  'select 1 -- \0\n',
  'select \\Nfrom t',
  'select [a b] from t',
  'select $q$ a $q$',
  'select 1.5from t',
  'select 1.e(2)',
])('%j is uncertain', (sql) => {
  expect(tokenize(sql, dialects.mysql).isCertain).toBe(false);
});

test.each([
  ['1.5from', 'number word'],
  ['1e3union', 'number word'],
  ['1from 0x1g 0b12', 'word word word'],
  ['0x1f 0b10 .5 1. 1.e3 1e-3', 'number number number number number number'],
  ['t.1e3 `t`.5a', 'word symbol word name symbol word'],
  ['@é @@session.a $a', 'variable variable word'],
  ['a --\x7f b', 'word'],
  ['a -- b\r c', 'word'],
  ['a /*+ b(?) */ /*/ c */', 'word'],
])('MySQL reads %j as: %s', (sql, kinds) => {
  expect(tokenize(sql, dialects.mysql).tokens.map(({ kind }) => kind)).toEqual(kinds.split(' '));
});

test.each(['$a', ':a', '@a', '#a', '?1', '$1', ':é'])('SQLite reads %s as a parameter', (sql) => {
  expect(tokenize(`${sql} a$b '${sql}' ?`, dialects.sqlite).tokens.map(({ kind }) => kind)).toEqual([
    'parameter',
    'word',
    'string',
    'placeholder',
  ]);
});

test('tokens of any text are in order and never empty', () => {
  const pieces = fc.array(fc.constantFrom(...`'"\`[]()\\?@#;.-*/! \n`, 'a', '1', 'é', '--', '/*', '*/'), {
    maxLength: 30,
  });
  const check = (parts, dialect) => {
    const edges = tokenize(parts.join(''), dialects[dialect]).tokens.flatMap(({ start, end }) => [start, end - 0.5]);
    expect(edges).toEqual([...new Set(edges)].sort((a, b) => a - b));
  };
  fc.assert(fc.property(pieces, fc.constantFrom('mysql', 'sqlite'), check), { seed: 1, numRuns: 500 });
});
