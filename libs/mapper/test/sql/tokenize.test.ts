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

test.each(["select 'a", 'select /* a', 'select (1', 'select 1)(', "select 'a\\'b'", 'select /*! 1 */'])(
  '%s is uncertain',
  (sql) => {
    expect(tokenize(sql, dialects.mysql).isCertain).toBe(false);
  },
);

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
