import assert from 'node:assert/strict';
import { createSessionFactory, defineMapper, insert, selectList, update } from 'tybatis';
import { sqlite } from 'tybatis/sqlite';
import { rollBackEachTest } from 'tybatis/testing';

const notes = defineMapper('notes', {
  create: update('create table note (body text)'),
  add: insert('insert into note values (#{body})'),
  all: selectList('select body from note'),
});

export async function defineSuite({ test, describe, beforeEach, afterEach }) {
  const db = await createSessionFactory({ dataSource: sqlite(':memory:'), mappers: [notes] });
  const mapper = db.getMapper(notes);
  await mapper.create();
  rollBackEachTest({ beforeEach, afterEach });

  const addsOnly = (body) => async () => {
    await db.transactions.run(() => mapper.add({ body }));
    assert.deepEqual(await mapper.all(), [{ body }]);
  };
  test('first', addsOnly('first'));
  describe('a suite', () => {
    test('second', addsOnly('second'));
    test('third', addsOnly('third'));
  });
  test('last', addsOnly('last'));
}
