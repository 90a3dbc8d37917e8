import { createSessionFactory, defineMapper, insert, update } from 'tybatis';
import { sqlite } from 'tybatis/sqlite';
import { expect, onTestFinished, test } from 'vitest';
import { recordingLogger } from '../support/bank.js';

async function adderOf(params, keyProperty, rows = '(#{param1.label})') {
  const hives = defineMapper('hives', {
    create: update('create table hive (id integer primary key, label text)'),
    add: insert(`<script>insert into hive (label) values ${rows}</script>`, { params, keyProperty }),
  });
  const logger = recordingLogger();
  const db = await createSessionFactory({ dataSource: sqlite(':memory:'), mappers: [hives], logger });
  onTestFinished(() => db.close());
  await db.getMapper(hives).create();
  return { add: db.getMapper(hives).add, logger };
}

test.each([
  [['hive'], 'id'],
  [['hive'], 'hive.id'],
  [1, 'id'],
  [['hive', 'note'], 'param1.id'],
])('with the arguments %j, keyProperty %s reaches the first', async (params, keyProperty) => {
  const hive = { label: 'north' };
  await (await adderOf(params, keyProperty)).add(hive);
  expect(hive).toEqual({ id: 1, label: 'north' });
});

test('a dotted keyProperty leads into the only argument, and each item of a list', async () => {
  const hives = [{ label: 'a' }, { label: 'b' }];
  const rows = '<foreach collection="hives" item="h" separator=",">(#{h.label})</foreach>';
  await (await adderOf(['hives'], 'key.id', rows)).add(hives);
  expect(hives).toMatchObject([{ key: { id: 1 } }, { key: { id: 2 } }]);
});

test('a key that names none of several arguments is not lost in silence', async () => {
  const { add, logger } = await adderOf(undefined, 'id');
  const [hive, note] = [{ label: 'north' }, {}];
  await add({ param1: hive, param2: note, hive, note });
  expect(logger.lines).toContainEqual(expect.objectContaining({ level: 'warn', statement: 'hives.add' }));
});
