import { scratchDatabase } from '@tybatis/testing';
import { mysql } from 'tybatis/mysql';
import { sqlite } from 'tybatis/sqlite';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { SchemaTracker } from '../../src/cache/schema-tracker.js';
import { recordingLogger } from '../support/bank.js';

describe.each(['mysql', 'sqlite'])('on %s', (engine) => {
  async function open() {
    const database = engine === 'mysql' ? await scratchDatabase() : undefined;
    const dataSource = database ? mysql(database.url) : sqlite(':memory:');
    vi.useFakeTimers({ toFake: ['performance'] });
    onTestFinished(async () => {
      vi.useRealTimers();
      await dataSource.close();
      await database?.drop();
    });
    const run = (sql) => dataSource.execute({ sql, values: [] }, 'primary');
    await run('create table a (id int primary key)');
    await run('create table b (id int, foreign key (id) references a (id) on delete cascade)');
    await run('create table log (id int)');
    await run('create view seen as select id from b');
    const logger = recordingLogger();
    const tracker = new SchemaTracker(dataSource, {}, logger);
    return {
      dataSource,
      logger,
      tracker,
      addTrigger: () => run('create trigger t after delete on a for each row begin insert into log values (1); end'),
      changed: async () => (await tracker.current()).write('delete from a').subjects.toSorted().join(' '),
    };
  }

  it('reads views, cascades and triggers, and goes by no schema older than a minute', async () => {
    const { tracker, changed, addTrigger } = await open();
    expect((await tracker.current()).read('select * from seen').subjects).toEqual(['table:seen', 'table:b']);
    await addTrigger();
    expect(await changed()).toBe('any table:a table:b');
    vi.advanceTimersByTime(60_000);
    expect(await changed()).toBe('any table:a table:b table:log');
  });

  it('reads ahead without making the caller wait', async () => {
    const { changed, addTrigger } = await open();
    await changed();
    await addTrigger();
    vi.advanceTimersByTime(30_000);
    expect(await changed()).not.toMatch('log');
    await vi.waitFor(async () => expect(await changed()).toMatch('log'), { timeout: 20_000 });
  });

  it('invalidates everything while the schema cannot be read', async () => {
    const { dataSource, logger, changed } = await open();
    vi.spyOn(dataSource, 'readSchema').mockRejectedValueOnce(new Error('access denied'));
    expect([await changed(), logger.lines]).toMatchObject(['*', [{ level: 'warn', reason: 'access denied' }]]);
    vi.advanceTimersByTime(5000);
    await vi.waitFor(async () => expect(await changed()).toMatch('table:b'), { timeout: 20_000 });
  });
});
