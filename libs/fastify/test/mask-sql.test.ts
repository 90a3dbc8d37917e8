import fc from 'fast-check';
import { mysqlDialect, postgresDialect, sqliteDialect } from 'tybatis/extend';
import { expect, it } from 'vitest';
import { maskSql } from '../src/mask-sql.js';

it.each([
  ['\n  select a1,  `b c`\n  from t2 where a1 = ?', 'select a1, `b c` from t2 where a1 = ?'],
  [`select 'it''s', "x", -1.5e3, .5 from t`, 'select ?, ?, -?, ? from t'],
  ["select x'ff', 0xff, 0b11, TRUE, null", 'select x?, ?, ?, ?, null'],
  ['select a /* secret */ from t -- secret\n# secret\nlimit 5', 'select a from t limit ?'],
  ["select /*!80000 'secret' */ a", 'select ? a'],
  ['select a from t where a in (1, 2, 3, 4, 5, 6)', 'select a from t where a in (?, ?, …)'],
  [String.raw`select a from t where a = 'x\' and b = 'secret'`, 'select a from t where a = ? …'],
  [`select '${'secret '.repeat(1000)}'`, 'select ? …'],
])('masks case %#', (sql, masked) => {
  expect(maskSql(sql, mysqlDialect)).toBe(masked);
});

it("reads SQLite's comments and names", () => {
  expect(maskSql('select [a b], "secret" --secret\nfrom t', sqliteDialect)).toBe('select [a b], ? from t');
});

it.each([
  ["select $$it's secret$$, $a$ $$ secret $a$::text from t", 'select ?, ?::text from t'],
  ["select E'secret\\n', e'secret'\n'secret', 1", 'select ?, ?, ?'],
  [String.raw`select E'a\' secret', 'secret'`, 'select ? …'],
  ['select "Name" /* a /* secret */ secret */ from t where facts ?? ?', 'select "Name" from t where facts ?? ?'],
  [`select $q$${'secret '.repeat(1000)}$q$`, 'select ? …'],
])("reads PostgreSQL's strings and names, case %#", (sql, masked) => {
  expect(maskSql(sql, postgresDialect)).toBe(masked);
});

it.each([mysqlDialect, postgresDialect, sqliteDialect])(
  'shows nothing of pasted text on $name, however it was escaped',
  (dialect) => {
    const text = fc.string({ unit: fc.constantFrom('secret', "'", '"', '\\', '`', ' ', '\n', '--', '/*', '*/', '#') });
    const escapings = fc.constantFrom(
      (value) => value.replaceAll("'", "''"),
      (value) => value.replaceAll('\\', '\\\\').replaceAll("'", "''"),
      (value) => value.replace(/['\\]/g, '\\$&'),
    );
    fc.assert(
      fc.property(text, text, escapings, (first, second, escape) => {
        expect(maskSql(`select a from t where a = '${escape(first)}' or b = '${escape(second)}'`, dialect)).not.toMatch(
          /secret/,
        );
      }),
      { seed: 1, numRuns: 1000 },
    );
  },
);
