import { expect, test } from 'vitest';
import { whyNotBatchable } from '../../src/execute/nested/batch-plan.js';
import { dialects } from '../support/dialects.js';

test.for([
  'select * from a where k = ?',
  "select 'limit 1', `union`, a.limit from a where k = ? -- for update",
  'select * from a force index for order by (i) where k = ? order by i',
  'select * from a join b on b.id = a.b and b.k = ? left join c on c.id = a.c',
  'select * from a where k = ? and expires > now() and id in (select id from b limit 3)',
  "select cast(x as decimal(8, 2)), date_format(d, '%Y') from a where k in (?, ?)",
  '(select * from a where k = ?)',
  "select trim(leading '0' from x), extract(year from d), d + interval 1 day_hour, convert(x, char(3)) from a where k = ?",
  'select case when x is not null then "a" else _utf8mb4\'b\' end as `end` from a where k = ? and x not like "a%"',
  'select id, (select max(price) from b where b.a = a.id) as dearest from a where k = ?',
  'select x + 1 as more, count(distinct y) n from a where k = ? group by more having n > 1 order by n desc, 1',
])('%s is batched', (sql) => {
  expect(whyNotBatchable(sql, dialects.mysql)).toBeUndefined();
});

test.for([
  ['select * from a where k = ? limit 1', 'LIMIT'],
  ['select * from a where k = ? fetch first 1 rows only', 'FETCH'],
  ['select * from a where k = ? order by id offset 2', 'OFFSET'],
  ['select distinct on (x) x from a where k = ?', 'on()'],
  ['select k from a where k = ? minus select 1', 'MINUS'],
  ['select rownum from a where k = ?', 'rownum'],
  ['select * from a for system_time all where k = ?', 'SYSTEM_TIME'],
  ['select * from a where k = ? and id in (select id from b for update)', 'FOR'],
  ['select /*+ MAX_EXECUTION_TIME(9) */ * from a where k = ?', 'hint'],
  ['select sql_calc_found_rows * from a where k = ?', 'SQL_CALC_FOUND_ROWS'],
  ['select * from a where k = ? order by (2)', 'constant'],
  ['select (select max(a.x) from b) from a where k = ?', 'aggregates the rows of the select around it'],
  ['select x, max(y) from a where k = ?', 'does not group by'],
  ['select * from a where k = ? group by x', 'does not group by'],
  ['select distinct x from a where k = ? order by y', 'does not group by'],
  [`select ${'('.repeat(5000)}1${')'.repeat(5000)} from a where k = ?`, 'levels deep'],
  ['select * from a where k = ? for update', 'locks'],
  ['select * from a where k = ? lock in share mode', 'locks'],
  ['select k from a where k = ? union select 1', 'UNION'],
  ['select rank() over (order by x) from a where k = ?', 'window'],
  ['select @n := @n + 1 from a where k = ?', 'variable'],
  ['select next value for s from a where k = ?', 'sequence'],
  ['select * from a where k = ? order by rand()', 'rand()'],
  ['select audit(id) from a where k = ?', 'audit()'],
  ['select mine.lower(id) from a where k = ?', 'mine.lower()'],
  ['select group_concat(x) from a where k = ?', 'group_concat()'],
  ['select x, count(*) from a where k = ? group by x with rollup', 'ROLLUP'],
  ['select count(*) n from a where k = ? having n > 1', 'HAVING'],
  ['select count(*) from a where k > ?', 'column = ?'],
  ['select * from a where id in (select id from b where k = ?)', 'subquery'],
  ['select ?, x from a where k = ?', 'outside'],
  ['select * from a left join b on b.k = ?', 'outside'],
  ['select * from a join b on b.k = ? right join c on c.id = a.id', 'outside'],
  ['select * from a left join b join c on c.k = ? on b.id = a.id', 'outside'],
  ['select * from (select * from a where k = ?) d', 'outside'],
  ['select x into @x from a where k = ?', 'INTO'],
  ['select * from a where k = ? /*! limit 1 */', 'executable comment'],
  ['select 1; select * from a where k = ?', 'several'],
  ['with b as (select 1) delete from a where k = ?', 'not a SELECT'],
  ['select * from a where k = ? order by', 'empty'],
  ['select * from a where k = ? where x', 'repeated'],
  ['call find(?)', 'not a SELECT'],
])('%s is not, because of %s', ([sql, reason]) => {
  expect(whyNotBatchable(sql, dialects.mysql)).toContain(reason);
});
