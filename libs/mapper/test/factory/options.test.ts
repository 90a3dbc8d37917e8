import { join } from 'node:path';
import { createSessionFactory, getSessionFactory, Transactional } from 'tybatis';
import { expect, test } from 'vitest';
import { openBank, recordingLogger } from '../support/bank.js';

const mappers = [join(import.meta.dirname, '../support/bank.xml')];

test.each([
  [{ mappers, datasource: {} }, 'did you mean "dataSource"'],
  [{}, 'mappers must be a list'],
  [{ mappers, dataSource: 'mysql://root:secret@127.0.0.1/db' }, 'must come from a driver'],
  [{ mappers, cache: 'redis://:secret@127.0.0.1' }, 'must come from redisCache'],
  [{ mappers, plugins: [{}] }, 'plugins[0] has none of the hooks'],
  [{ mappers, settings: { mapUnderscoreToCamelcase: true } }, 'did you mean "mapUnderscoreToCamelCase"'],
  [{ mappers, settings: { autoMappingBehavior: 'SOME' } }, 'one of NONE, PARTIAL, FULL'],
])('refuses wrong options (%#)', async (options, message) => {
  const error = await createSessionFactory(options).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'INVALID_CONFIG', message: expect.stringContaining(message) });
  expect(error.message).not.toContain('secret');
});

test('settings that mean nothing in Node are reported once', async () => {
  const logger = recordingLogger();
  await using db = await createSessionFactory({
    mappers,
    logger,
    settings: { logImpl: 'SLF4J', jdbcTypeForNull: 'NULL', cacheEnabled: 'false' },
  });
  db.render('bank.names');
  expect(logger.lines).toMatchObject([{ level: 'warn', settings: ['logImpl', 'jdbcTypeForNull'] }]);
});

test('a factory with no datasource renders, and says why it cannot run', async () => {
  await using db = await createSessionFactory({ mappers });
  expect(db.render('bank.balanceOf', 'ann')).toEqual({
    sql: 'select balance from account where name = ?',
    values: ['ann'],
  });
  await expect(db.selectOne('bank.balanceOf', 'ann')).rejects.toThrow(/bank\.balanceOf: .*no dataSource/);
});

test('getSessionFactory finds a factory by name or as the primary, and never guesses', async () => {
  expect(() => getSessionFactory()).toThrow('no session factory is open');
  await using first = await createSessionFactory({ mappers, name: 'first' });
  expect(getSessionFactory()).toBe(first);
  await using second = await createSessionFactory({ mappers, name: 'second' });
  expect(() => getSessionFactory()).toThrow('first, second');
  await using main = await createSessionFactory({ mappers, name: 'main', primary: true });
  expect([getSessionFactory(), getSessionFactory('second')]).toEqual([main, second]);
  expect(() => getSessionFactory('secnd')).toThrow('did you mean "second"');
  await expect(createSessionFactory({ mappers, primary: true })).rejects.toThrow('already the primary');
});

test('@Transactional uses the primary factory, a named one, or one of the instance', async () => {
  const main = await openBank('sqlite', { primary: true });
  const side = await openBank('sqlite', { name: 'side' });
  class Teller {
    db = side.db;
    async openInBothAndFail(name) {
      await main.db.insert('bank.open', { name });
      await side.db.insert('bank.open', { name });
      throw new Error(name);
    }
    @Transactional
    async onPrimary() {
      await this.openInBothAndFail('primary');
    }
    @Transactional({ factory: 'side' })
    async onNamed() {
      await this.openInBothAndFail('named');
    }
    @Transactional({ factory: (teller) => teller.db })
    async onOwn() {
      await this.openInBothAndFail('own');
    }
  }
  const teller = new Teller();
  await expect(teller.onPrimary()).rejects.toThrow('primary');
  await expect(teller.onNamed()).rejects.toThrow('named');
  await expect(teller.onOwn()).rejects.toThrow('own');
  expect([await main.names(), await side.names()]).toEqual([
    ['ann', 'bob', 'named', 'own'],
    ['ann', 'bob', 'primary'],
  ]);
});
