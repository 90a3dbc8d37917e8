import { scratchDatabase } from '@tybatis/testing';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';

async function newCopy() {
  vi.resetModules();
  return { ...(await import('tybatis')), ...(await import('tybatis/mysql')), ...(await import('tybatis/testing')) };
}

// The factory comes from the first copy, and all that it is given from the second.
const [first, second] = [await newCopy(), await newCopy()];

const notes = second.defineMapper('notes', {
  ...second.tableMethods({ table: 'note', key: 'id', columns: { id: 'id', body: 'body', at: 'at' } }),
  sorted: second.selectList('select id from note order by ${how}', { resultType: 'int' }),
  byPrice: second.selectList('select id from note where price = #{price,jdbcType=DECIMAL}', { resultType: 'int' }),
});
const tenants = second.rowFilter({ column: 'tenant', value: () => 1 });
const idsOf = async (example) => (await mapper.selectList(example)).map(({ id }) => id);

let database, db, mapper;
beforeAll(async () => {
  database = await scratchDatabase(`
    create table note (id int primary key, body text, at datetime(6), price decimal(30, 2), tenant int);
    insert into note values
      (1, 'a', '2020-01-01 00:00:00.000001', 9007199254740992.01, 1),
      (2, 'b', '2020-01-01 00:00:00.000002', 9007199254740992.02, 1),
      (3, 'c', null, null, 2)`);
  db = await first.createSessionFactory({
    dataSource: second.mysql(database.url),
    mappers: [notes],
    plugins: [tenants],
  });
  mapper = db.getMapper(notes);
});
afterAll(() => db.close().then(database.drop));

test("errors are each other's, and a subclass stays narrower", async () => {
  expect(first.TybatisError).not.toBe(second.TybatisError);
  const error = await db.selectOne('notes.none').catch((thrown) => thrown);
  class Narrower extends second.TybatisError {}
  expect([error, new Narrower('CLOSED', '')].map((each) => each instanceof second.TybatisError)).toEqual([true, true]);
  expect(new Narrower('CLOSED', '')).toBeInstanceOf(first.TybatisError);
  expect(error).not.toBeInstanceOf(Narrower);
  for (const other of [new Error(), { ...error }, null, 'text'])
    expect(other instanceof first.TybatisError).toBe(false);
  await expect(mapper.insert({ id: 1 })).rejects.toMatchObject({ code: 'DUPLICATE_KEY' });
});

test('raw() is trusted, and its look-alike is not', async () => {
  expect(await mapper.sorted({ how: second.raw('0 - id') })).toEqual([2, 1]);
  await expect(mapper.sorted({ how: { toString: () => '0 - id' } })).rejects.toMatchObject({ name: 'TybatisError' });
});

test('Examples work with table methods, and keep their guard', async () => {
  const example = new second.Example().orderBy('body', 'desc');
  example.or().andAny(
    (c) => c.andEqualTo('id', 1),
    (c) => c.andCondition(first.raw('id > 1')),
  );
  expect(await idsOf(example)).toEqual([2, 1]);
  expect(await tenants.off(() => idsOf(example))).toEqual([3, 2, 1]);
  const all = new second.Example();
  all.or().andNotIn('id', []);
  await expect(mapper.delete(all)).rejects.toMatchObject({ code: 'EMPTY_WHERE' });
});

test('microseconds and decimals stay exact', async () => {
  await using other = await second.createSessionFactory({ dataSource: first.mysql(database.url), mappers: [notes] });
  const example = new first.Example();
  example.or().andEqualTo('at', (await other.getMapper(notes).selectById(2)).at);
  expect(await idsOf(example)).toEqual([2]);
  expect(await mapper.byPrice({ price: '9007199254740992.02' })).toEqual([2]);
});

test("a copy finds its own factory first, and else the other's", async () => {
  expect(second.getSessionFactory()).toBe(db);
  await using own = await second.createSessionFactory({ mappers: [] });
  expect([first.getSessionFactory(), second.getSessionFactory()]).toEqual([db, own]);
});

test("a test transaction covers the other's factory", async () => {
  const testTransaction = second.beginTestTransaction();
  expect(await mapper.deleteById(1)).toBe(1);
  await testTransaction.rollback();
  expect(await mapper.selectCount()).toBe(2);
});
