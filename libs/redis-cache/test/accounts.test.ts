import { randomUUID } from 'node:crypto';
import { onMysql, sharedRedisUrl } from '@tybatis/testing';
import { inProcessCache } from 'tybatis';
import { redisCache } from 'tybatis/redis';
import { expect, it, onTestFinished } from 'vitest';
import { libraryDatabase, mapperFile, mapperOf, openLibrary, patient } from './support/library.js';

/** A new account with these grants, such as `select on *`, on the test's database. */
async function accountWith(database, ...grants) {
  const username = `user_${randomUUID().slice(0, 8)}`;
  const accounts = `${username}@'%', ${username}@localhost`;
  await database.query(`create user ${accounts}; ${grants.map((grant) => `grant ${grant} to ${accounts}`).join(';')}`);
  onTestFinished(async () => void (await database.query(`drop user ${accounts}`)));
  return { url: Object.assign(new URL(database.url), { username, password: '' }).href };
}

const warnings = ({ logs }) => logs.map(({ message }) => message);
const notes = { column: 'text', table: 'note' };
const noting = 'create trigger noted after update on author for each row update note set text = new.name;';

it('gives an account no entry of another account or zone', async () => {
  const database = await libraryDatabase();
  const cache = redisCache(await sharedRedisUrl(), patient);
  await (await openLibrary(database, cache)).read();
  expect(await (await openLibrary(database, cache)).read()).toBe('Ann from the cache');
  const inSeoul = await openLibrary(database, cache, { driver: { timezone: '+09:00' } });
  expect(await inSeoul.read()).toBe('Ann from the database');
  const stranger = await openLibrary(await accountWith(database, 'select on note'), cache);
  await expect(stranger.read()).rejects.toMatchObject({ code: 'SQL_FAILED' });
});

it.each([
  [['select, update, delete on *'], onMysql ? 'lacks TRIGGER' : undefined],
  [['select on *', 'update, delete on author'], onMysql ? 'lacks TRIGGER' : undefined],
  [['select, update, delete, trigger on author'], 'lacks SELECT'],
])('follows triggers and cascades that an account with %s is not shown', async (grants, reason) => {
  const database = await libraryDatabase(noting);
  const { read } = await openLibrary(database, inProcessCache());
  const writer = await openLibrary(await accountWith(database, ...grants), inProcessCache());
  await read('from', notes);
  await writer.rename('Amy');
  expect(await read('from', notes)).toBe('Amy from the database');
  await read('from', { column: 'title', table: 'book' });
  await writer.run('delete from author');
  expect(await read('from', { column: 'title', table: 'book' })).toBe(' from the database');
  expect(warnings(writer)).toEqual(reason ? [expect.stringContaining(reason)] : []);
});

it('invalidates no more than it must with the documented grants', async () => {
  const database = await libraryDatabase(noting);
  const account = await accountWith(database, 'select, update, trigger, execute, show view on *');
  const library = await openLibrary(account, inProcessCache());
  const titles = () => library.read('from', { column: 'count(*)', table: 'book' });
  await titles();
  await library.run("update note set text = 'new'");
  expect([await titles(), warnings(library)]).toEqual(['2 from the cache', []]);
});

const functions = `
  create function shout() returns text deterministic begin update note set text = concat(text, '!'); return (select text from note); end;
  create function echo() returns text deterministic return shout();
  create function peek() returns text deterministic return (select replace(text, 'x', 'y') from note);
  create function whose() returns int deterministic return @tenant;
  create view own as select whose() as tenant;`;

async function openWithFunctions(cache = inProcessCache(), grant = undefined) {
  const database = await libraryDatabase(functions);
  const xml = `<mapper namespace="f"><cache/><select id="call" resultType="string">select \${sql}</select>
    <insert id="keyed" flushCache="false"><selectKey keyProperty="title" order="BEFORE" resultType="string">select shout()</selectKey>
    insert into book values (3, #{title}, 1)</insert></mapper>`;
  const mappers = [mapperFile('authors'), mapperOf(xml)];
  const library = await openLibrary(grant ? await accountWith(database, grant) : database, cache, { mappers });
  return { ...library, call: (sql) => library.read('f.call', { sql }) };
}

it('takes a select whose function writes for a write, and says so once', async () => {
  const { db, read, call, logs } = await openWithFunctions();
  await read('from', notes);
  expect((await Promise.all([call('echo()'), call('echo()')])).sort()).toEqual([
    'none! from the database',
    'none!! from the database',
  ]);
  expect(await read('from', notes)).toBe('none!! from the database');
  await db.insert('f.keyed', {});
  expect([await call('peek()'), await call('peek()'), await read('from', notes)]).toEqual([
    'none!!! from the database',
    'none!!! from the cache',
    'none!!! from the database',
  ]);
  expect(warnings({ logs })).toEqual([expect.stringContaining('stored function that may write')]);
});

it.each([
  [{}, 'database'],
  [{ peek: ['note'] }, 'cache'],
])('trusts a function that it may not read only if it is declared: %o', async (dependencies, source) => {
  const { call } = await openWithFunctions(inProcessCache({ dependencies }), 'select, execute, trigger on *');
  await call('peek()');
  expect(await call('peek()')).toBe(`none from the ${source}`);
});

it.each(['@tenant', 'last_insert_id()', 'tenant from own'])('stays out of select %s', async (sql) => {
  const { call, logs } = await openWithFunctions();
  await call(sql);
  expect(await call(sql)).toMatch(/database$/);
  expect(warnings({ logs })).toEqual([expect.stringContaining('state of its connection')]);
});

it.each([undefined, 'REPEATABLE_READ'] as const)('takes the snapshot of isolation %s at a hit', async (isolation) => {
  const { db, read, run } = await openLibrary(await libraryDatabase(), inProcessCache());
  await read();
  const session = db.openSession({ isolation });
  onTestFinished(() => session.close());
  expect(await read('name', 1, session)).toBe('Ann from the cache');
  await run('update author set name = upper(name)');
  expect(await read('name', 2, session)).toBe('Bob from the database');
});
