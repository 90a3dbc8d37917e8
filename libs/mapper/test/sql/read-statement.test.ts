import { expect, test } from 'vitest';
import { planCall } from '../../src/driver/statement-plan.js';
import { readSql } from '../../src/sql/read-statement.js';
import { dialects } from '../support/dialects.js';

const read = (sql, dialect = 'mysql') => readSql(sql, dialects[dialect]).statements[0];
const plan = (sql, dialect) => planCall({ sql }, dialects[dialect], true, (one) => one).statements[0];

test.each([
  ['/* a */ (SELECT 1) union (select 2)', 'select', 'read'],
  ['with a as (select 1), b (c) as not materialized (select 2) delete from t', 'delete', 'write'],
  ['with replace as (select 1) select * from replace', 'select', 'read'],
  ['with recursive a as (select 1) cycle b, c restrict select 1', 'select', 'read'],
  ['(with a as (select 1) (select 2))', 'select', 'read'],
  ['with a (select 1) delete from t', 'with', 'other'],
  ['{? = call f()}', 'call', 'other'],
])('the verb of %s', (sql, verb, kind) => {
  expect(read(sql)).toMatchObject({ verb, kind });
});

test('the shape of an INSERT', () => {
  expect(
    read('with a as (select ?) insert or fail into s.fail (A, "b") values (?, 0), (default, ? + 1)').insert,
  ).toMatchObject({
    modifiers: ['or', 'fail'],
    tablePath: ['s', 'fail'],
    columns: ['a', 'b'],
    rows: [
      [1, 'zero'],
      ['null', 'other'],
    ],
  });
  expect(read('insert fail ((select 1)) on duplicate key update a = 1').insert).toMatchObject({
    tablePath: ['fail'],
    columns: undefined,
    isSelect: true,
    isUpsert: true,
  });
});

test.each([
  ['mysql', 'set @a = 1, @@sql_mode = 2', true],
  ['mysql', 'set @a = if(1, 2, 3), @b = 2', false],
  ['mysql', 'create or replace temporary table t (a int)', true],
  ['mysql', 'create table temporary (a int)', false],
  ['sqlite', 'create table if not exists temp.t (a)', true],
  ['sqlite', 'pragma foreign_keys', false],
])('on %s, whether %s changes the session', (dialect, sql, changesSession) => {
  expect(plan(sql, dialect)).toMatchObject({ changesSession });
});

test.each(['$secret', ':secret', '@secret', '#secret', '?7'])(
  'SQLite would give %s a value meant for another',
  (name) => {
    expect(() => plan(`select 1; select ${name}, ?`, 'sqlite')).toThrow(/as a parameter of the form .(name|1);/);
  },
);
