import { createSessionFactory, defineMapper, selectOne } from 'tybatis';
import { expect, test } from 'vitest';

const mappers = [defineMapper('m', { all: selectOne('select * from ${prefix}sled') })];

test.each([null, undefined, {}])('a variable that is %j is refused where it is used', async (prefix) => {
  await expect(createSessionFactory({ mappers, variables: { prefix } })).rejects.toThrow('"prefix" is used, but');
  await using db = await createSessionFactory({ mappers, variables: { prefix: 'x_', unused: prefix } });
  expect(db.render('m.all').sql).toBe('select * from x_sled');
});
