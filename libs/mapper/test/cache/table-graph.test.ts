import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { TableGraph } from '../../src/cache/table-graph.js';
import { dialects } from '../support/dialects.js';

const table = (name, more = {}) => ({ name, triggers: [], foreignKeys: [], viewSql: undefined, ...more });
const schema = {
  name: 'DB',
  functions: [{ name: 'rate_of', body: 'return (select 1 from a)' }],
  tables: [
    ...['a', 'b', 'C', 'odd name', 'log', 'parent'].map((name) => table(name)),
    table('child', { foreignKeys: [{ referencedTable: 'parent', cascades: true }] }),
    table('grandchild', { foreignKeys: [{ referencedTable: 'child', cascades: true }] }),
    table('kept', { foreignKeys: [{ referencedTable: 'parent', cascades: false }] }),
    table('logged', { triggers: ['begin insert into log values (new.id); end'] }),
    table('calling', { triggers: ['call tidy()'] }),
    table('secretive', { triggers: [''] }),
    table('ab', { viewSql: 'select `db`.`a`.`x` from (`db`.`a` join `db`.`b` on (1))' }),
    table('abc', { viewSql: 'select 1 from ab, c' }),
    table('merged', { isIndirect: true }),
    table('myisam', { ignoresTransactions: true }),
    table('counted', { triggers: ['update myisam set n = n + 1'] }),
    table('hidden', { viewSql: '' }),
  ],
};
const graph = new TableGraph(schema, dialects.mysql);
const short = (subjects) =>
  subjects
    .map((subject) => subject.replace('table:', ''))
    .sort()
    .join();
const changes = (sql, of = graph) => short(of.write(sql).subjects.filter((subject) => subject !== 'any'));

describe('what a select depends on', () => {
  it.each([
    ['select 1 from dual', ''],
    ['select * from A x left join `b` y on x.id = y.id, db.c', 'a,b,c'],
    ['select (select 1 from b) from a where x in (select x from `odd name`)', 'a,b,odd name'],
    ['(select x from a) union all (select x from (b, c))', 'a,b,c'],
    ['with recursive r (n) as (select 1 from a), s as (select 1 from r) select * from r, s', 'a'],
    ["select extract(year from d), trim(both ' ' from t), 'from b' from a -- join c", 'a'],
    ['select straight_join x, y from a force index (i, j) order by x, y limit 1, 2', 'a'],
    ["select * from a, json_table(a.doc, '$' columns (v int path '$')) j", 'a'],
    ['select * from abc', 'a,ab,abc,b,c'],
    ['select * from hidden', 'any,hidden'],
    ['select rate_of(x) from a', 'a,any'],
    ['select elsewhere.rate(x) from a', 'a,any'],
    ['select * from a, elsewhere.t', 'a,any'],
    ['select * from elsewhere.a', 'a,any'],
    ['select * from merged', 'any,merged'],
    ['select * from a join (unheard u) on 1', 'a,any'],
    ['select * from "a"', 'a,any'],
    ["select * from a where x in 'b'", 'a,b'],
    ['select * from a /*! join b */', 'a,any,b'],
  ])('%s', (sql, expected) => expect(short(graph.read(sql).subjects)).toBe(expected));
});

describe('what a write outdates', () => {
  it.each([
    ['insert into a (b) select x from c', 'a'],
    ['INSERT LOW_PRIORITY IGNORE db.A values (1) on duplicate key update x = 1', 'a'],
    ['replace `odd name` set x = 1', 'odd name'],
    ['insert into db.b (x) values (now())', 'b'],
    ['insert or replace into b values (1)', 'b'],
    ['update ignore a set x = (select 1 from b) where y in (select y from c)', 'a'],
    ['update a x join b y on x.set = 1 join c on 1 set y.v = 1', 'a,b,c'],
    ['delete y from a x, b y where x.id = y.id', 'a,b'],
    ['delete from a where x in (select x from b)', 'a'],
    ['with old as (select x from b) delete from a where x in (select x from old)', 'a'],
    ['update a set x = 1; delete from b;', 'a,b'],
    ['delete from parent', 'child,grandchild,parent'],
    ['insert into logged values (1)', 'log,logged'],
    ['update ab set x = 1', 'a,ab,b'],
    ['select 1', ''],
    ['update calling set x = 1', '*'],
    ['update secretive set x = 1', '*'],
    ['update hidden set x = 1', '*'],
    ['update a set x = rate_of(x)', '*'],
    ['update a, unheard set x = 1', '*'],
    ['insert into unheard values (1)', '*'],
    ['insert into elsewhere.a (x) values (1)', '*'],
    ['update elsewhere.a set x = 1', '*'],
    ['update merged set x = 1', '*'],
    ['call tidy()', '*'],
    ['truncate a', '*'],
    ['create temporary table t (x int)', '*'],
    ['alter table a add y int', '*,schema'],
  ])('%s', (sql, expected) => expect(changes(sql)).toBe(expected));

  it('knows what shows before the commit', () => {
    const sqls = ['call p()', 'delete from myisam', 'delete from counted', 'delete from unheard', 'delete from a'];
    expect(sqls.map((sql) => graph.write(sql).showsAtOnce)).toEqual([true, true, true, true, false]);
  });

  it('knows what can commit by itself', () => {
    const sqls = ['call p()', 'truncate a', 'delete from a; commit', 'delete from a'];
    expect(sqls.map((sql) => graph.write(sql).mayCommit)).toEqual([true, true, true, false]);
  });
});

it('adds declared dependencies', () => {
  const declared = new TableGraph(schema, dialects.mysql, { Hidden: ['A'], log: ['b'] });
  expect(short(declared.read('select * from hidden').subjects)).toBe('a,hidden');
  expect(changes('delete from b', declared)).toBe('b,log');
});

it('trusts nothing without a schema', () => {
  const blind = new TableGraph(undefined, dialects.mysql);
  expect([short(blind.read('select f()').subjects), changes('delete from a', blind)]).toEqual(['any', '*']);
});

it('never misses a table that a select names, whatever surrounds it', () => {
  const words = 'select from join , ( ) . with as where update table on using b x 1 ?'.split(' ');
  const text = fc.array(fc.constantFrom(...words)).map((list) => list.join(' '));
  const property = fc.property(text, text, (before, after) => {
    expect(graph.read(`${before} a ${after}`).subjects).toContain('table:a');
    expect(graph.write(`${before} a ${after}`).subjects).not.toEqual([]);
  });
  fc.assert(property, { seed: 5, numRuns: 1000 });
});
