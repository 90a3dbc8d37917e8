import { runInNewContext } from 'node:vm';
import { createSessionFactory, defineMapper, selectOne } from 'tybatis';
import { expect, test } from 'vitest';

test('a Date of another context, as under Jest, is a Date', async () => {
  const mapper = defineMapper('m', {
    lone: selectOne('select #{at}'),
    later: selectOne('<script>select 1 <if test="at > since">, #{at}</if></script>'),
  });
  await using db = await createSessionFactory({ mappers: [mapper] });
  const at = runInNewContext('new Date(2000)');
  expect(db.render('m.lone', at).values).toStrictEqual([new Date(2000)]);
  expect(db.render('m.later', { at, since: new Date(1000) }).values).toStrictEqual([new Date(2000)]);
  expect(db.render('m.later', { at, since: new Date(3000) }).values).toEqual([]);
});
