import { expect, test } from 'vitest';
import { accessOf } from '../../src/execute/access.js';
import { dialects } from '../support/dialects.js';

test.each([
  ["select updated_at, `share`, replace(a, b, c) from t where note = 'for update' -- lock in share mode", 'read'],
  ['(select 1) union (select 2);', 'read'],
  ['with x as (select 1) select * from x', 'read'],
  ['select * from t FOR\nUPDATE nowait', 'locking-read'],
  ['select * from (select * from t for share) x', 'locking-read'],
  ['select * from t lock in share mode', 'locking-read'],
  ["select get_lock('a', 1)", 'locking-read'],
  ['select next value for serial', 'primary-read'],
  ['select last_insert_id()', 'primary-read'],
  ['/* note */ update t set a = 1', 'write'],
  ['with x as (select 1) delete from t', 'write'],
  ['select 1; delete from t', 'write'],
  ['call tidy()', 'write'],
])('%s is a %s', (sql, access) => {
  expect(accessOf({ kind: 'select' }, sql, dialects.mysql)).toBe(access);
});
