import { createSessionFactory, customMethod, defineMapper, selectOne } from 'tybatis';
import { sqlite } from 'tybatis/sqlite';
import { expect, onTestFinished, test } from 'vitest';

const sum = selectOne<[number, number], number>('select #{a} + #{b}', { params: ['a', 'b'], resultType: 'int' });

async function open(...mappers) {
  const db = await createSessionFactory({ dataSource: sqlite(':memory:'), mappers });
  onTestFinished(() => db.close());
  return db;
}

test('wrappers nest, and a method of code alone calls methods that are declared after it', async () => {
  const withOne = customMethod(sum, (call) => (a: number) => call(a, 1));
  const sums = defineMapper('sums', {
    three: customMethod(
      ({ next }: any) =>
        () =>
          next(2),
    ),
    next: customMethod(withOne, (call) => async (a: number) => `is ${await call(a)}`),
  });
  const db = await open(sums);
  expect(await db.getMapper(sums).three()).toBe('is 3');
  expect(await db.selectOne('sums.next', { a: 2, b: 5 })).toBe(7);
});

test('a method runs the statement that it names, in its own namespace or another', async () => {
  const base = defineMapper('base', { sum, again: selectOne({ statement: 'sum' }) });
  const child = defineMapper('child', { add: selectOne({ statement: 'base.sum', params: ['a', 'b'] }) });
  const db = await open(base, child);
  expect([await db.getMapper(base).again({ a: 1, b: 2 }), await db.getMapper(child).add(3, 4)]).toEqual([3, 7]);
});

test('a statement that is missing, or named beside SQL, is a fault', async () => {
  const faulty = defineMapper('m', {
    a: selectOne({ statement: 'gone' }),
    b: selectOne('select 1', { statement: 'a' } as any),
  });
  await expect(open(faulty)).rejects.toThrow(/no statement "m.gone"[^]*both SQL and the option statement/);
  expect(() => customMethod(sum as any)).toThrow('takes a method and a function');
});
