import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { patience } from '@tybatis/testing';
import { createSessionFactory, defineMapper, selectOne } from 'tybatis';
import { sqlite } from 'tybatis/sqlite';
import { expect, onTestFinished, test, vi } from 'vitest';
import { recordingLogger } from '../support/bank.js';
import { folderWith, mapper } from './mapper-files.js';

const selecting = (n, namespace = 'm') =>
  mapper(`<cache/><select id="s" resultType="int">select ${n}</select>`, namespace);

async function watched(more = []) {
  const folder = folderWith({ 'm.xml': selecting(1) });
  const logger = recordingLogger();
  const db = await createSessionFactory({
    dataSource: sqlite(':memory:'),
    mappers: [folder, ...more],
    watch: true,
    logger,
  });
  onTestFinished(() => db.close());
  return { db, folder, errors: () => logger.lines.filter(({ level }) => level === 'error') };
}

test('changed, added and removed files are picked up, by bound mappers too', async () => {
  const inCode = defineMapper('m', { s: selectOne() });
  const { db, folder, errors } = await watched([inCode]);
  writeFileSync(join(folder, 'm.xml'), selecting(2));
  const bound = db.getMapper(inCode);
  await vi.waitFor(async () => expect(await bound.s()).toBe(2), patience);

  mkdirSync(join(folder, 'new'));
  writeFileSync(join(folder, 'new/n.tmp'), selecting(3, 'n'));
  renameSync(join(folder, 'new/n.tmp'), join(folder, 'new/n.xml'));
  await vi.waitFor(async () => expect(await db.selectOne('n.s')).toBe(3), patience);

  rmSync(join(folder, 'new'), { recursive: true });
  await vi.waitFor(() => expect(() => db.render('n.s')).toThrow('there is no statement'), patience);
  expect(errors()).toEqual([]);
});

test('broken files are logged once, and the old mappers stay until they are mended', async () => {
  const { db, folder, errors } = await watched();
  writeFileSync(join(folder, 'm.xml'), mapper('\n<select id="s">select 2 < 3</select>'));
  await vi.waitUntil(() => errors().length > 0, patience);
  expect(errors()[0].message).toMatch(/The old mappers stay in use: [^]*m\.xml:2/);
  expect(await db.selectOne('m.s')).toBe(1);

  writeFileSync(join(folder, 'm.xml'), selecting(2));
  await vi.waitFor(async () => expect(await db.selectOne('m.s')).toBe(2), patience);
  expect(errors()).toHaveLength(1);
});

test('a fault that loading tolerates stops a reload only if it is new', async () => {
  const old = folderWith({ 'old.xml': mapper('<select id="s"><if test="a =="/></select>', 'old') });
  const { db, folder, errors } = await watched([old]);
  writeFileSync(join(folder, 'm.xml'), selecting('2 <if test="b =="/>'));
  await vi.waitUntil(() => errors().length > 0, patience);
  expect(errors()[0].err.faults).toMatchObject([{ statement: 'm.s' }]);
  expect(await db.selectOne('m.s')).toBe(1);

  writeFileSync(join(folder, 'm.xml'), selecting(2));
  await vi.waitFor(async () => expect(await db.selectOne('m.s')).toBe(2), patience);
});

test('closing the factory ends the watching', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const db = await createSessionFactory({ mappers: [folderWith('')], watch: true });
  vi.advanceTimersByTime(1000);
  expect(vi.getTimerCount()).toBe(1);
  await db.close();
  expect(vi.getTimerCount()).toBe(0);
});
