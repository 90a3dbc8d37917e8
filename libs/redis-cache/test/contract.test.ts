import { setTimeout as sleep } from 'node:timers/promises';
import { importFromDocs, patience, scratchFolder, sharedRedisUrl, tcpProxy } from '@tybatis/testing';
import { inProcessCache } from 'tybatis';
import { redisCache } from 'tybatis/redis';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { Author, libraryDatabase, mapperFile, mapperOf, openLibrary, patient, Sealed } from './support/library.js';
import { startCluster } from './support/servers.js';

let redisUrl;
let cluster;
beforeAll(async () => ([redisUrl, cluster] = await Promise.all([sharedRedisUrl(), startCluster()])));
afterAll(() => cluster.stop());

const { folderCache } = await importFromDocs('extending.md', 'folder-cache.ts');
const folder = scratchFolder();
afterAll(() => folder.remove());

const stores = [
  { store: 'the store of the docs', isShared: false, cache: (options = {}) => folderCache(folder.path, options) },
  { store: 'the in-process store', isShared: false, cache: (options = {}) => inProcessCache(options) },
  { store: 'one Redis', isShared: true, cache: (options = {}) => redisCache(redisUrl, { ...patient, ...options }) },
  {
    store: 'a Cluster',
    isShared: true,
    cache: (options = {}) => redisCache(cluster.client, { ...patient, ...options }),
  },
];

/** `pass` waits while the test's own connection holds the lock of that name. */
const gateFunction = `create function pass(gate text) returns int return get_lock(gate, 50) + release_lock(gate);`;

describe.each(stores)('$store', ({ cache, isShared }) => {
  async function open(moreSql = '', options = {}) {
    const database = await libraryDatabase(moreSql);
    return { database, ...(await openLibrary(database, cache(), options)) };
  }

  function openWith(attributes) {
    const xml = `<mapper namespace="authors"><cache ${attributes}/>
      <select id="name" resultType="string">select name from author where id = #{id}</select>
      <select id="row" resultType="map">select name from author where id = 1</select></mapper>`;
    return open('', { mappers: [mapperOf(xml)] });
  }

  describe('reads', () => {
    it('serves a repeated read, an empty result and a page', async () => {
      const { db, read, sent } = await open();
      expect([await read(), await read()]).toEqual(['Ann from the database', 'Ann from the cache']);
      expect([await read('name', 9), await read('name', 9)]).toEqual([' from the database', ' from the cache']);
      const page = (number) => db.selectPage('authors.names', null, { page: number, pageSize: 2 });
      await Promise.all([page(1), page(2)]);
      sent.length = 0;
      expect([await page(1), await page(2), sent]).toMatchObject([{ items: ['Ann', 'Bob'] }, { items: ['Cy'] }, []]);
      await read('uncachedName');
      expect(await read('uncachedName')).toBe('Ann from the database');
    });

    it('gives every caller its own graph, with its types and cycles', async () => {
      const { database, db, sent } = await open();
      const other = await openLibrary(database, cache());
      for (const factory of [db, db, db, other.db]) {
        const author: any = await factory.selectOne('authors.byId', 1);
        expect(author).toBeInstanceOf(Author);
        expect(author).toMatchObject({ name: 'Ann', born: new Date('1970-01-02T03:04:05Z'), sales: 9007199254740993n });
        expect(author.portrait).toStrictEqual(Buffer.from([0, 255, 128]));
        expect(author.prizes).toStrictEqual(new Map([['gold', 2]]));
        expect(author.books.map((book) => book.author === author)).toEqual([true, true]);
        author.name = author.books.pop();
        author.born.setTime(0);
        author.portrait.fill(1);
        author.prizes.clear();
      }
      expect([sent.length, other.sent.length]).toEqual([2, isShared ? 0 : 2]);
    });

    it('reads what it cannot copy from the database, and says so once', async () => {
      const { db, sent, logs } = await open();
      for (let count = 0; count < 2; count += 1) {
        const sealed: any = await db.selectOne('authors.sealed');
        expect([sealed instanceof Sealed, sealed.name]).toEqual([true, 'Ann']);
      }
      expect([sent.length, logs]).toMatchObject([2, [{ message: expect.stringContaining('Sealed has private') }]]);
    });

    it('keeps databases, and mappings of one statement, apart', async () => {
      const { database, read } = await open();
      const other = await open(`update author set name = 'Zed';`);
      const xml = `<mapper namespace="authors"><cache/>
        <select id="name" resultType="map">select name from author where id = #{id}</select></mapper>`;
      const release = await openLibrary(database, cache(), { mappers: [mapperOf(xml)] });
      expect([await read(), await other.read()]).toEqual(['Ann from the database', 'Zed from the database']);
      expect(await release.db.selectOne('authors.name', 1)).toEqual({ name: 'Ann' });
    });
  });

  describe('concurrent misses', () => {
    async function openGated() {
      const library = await open(gateFunction);
      const { database, db } = library;
      let lookups = 0;
      db.observe({ onCache: () => (lookups += 1) });
      await database.query('select get_lock(?, 0)', [database.name]);
      const waiting = `select 1 from information_schema.processlist where db = database() and state = 'User lock'`;
      return {
        ...library,
        start: (options = {}) => db.selectOne('authors.waitingName', database.name, options),
        lookedUp: (count) =>
          vi.waitFor(
            async () => expect(lookups === count && (await database.query(waiting)).length > 0).toBe(true),
            patience,
          ),
        letPass: () => database.query('select release_lock(?)', [database.name]),
      };
    }

    it('share one query, but no object', async () => {
      const { db, sent } = await open();
      const authors = await Promise.all(Array.from({ length: 20 }, () => db.selectOne('authors.byId', 1)));
      expect([sent.length, new Set(authors).size]).toEqual([2, 20]);
    });

    it('do not share a query that began before a commit with reads that began after it', async () => {
      const { start, lookedUp, letPass, rename, sent } = await openGated();
      const early = start();
      await lookedUp(1);
      await rename('Amy');
      const late = [start(), start(), start()];
      await lookedUp(4);
      await letPass();
      expect([await early, ...(await Promise.all(late)), await start()]).toEqual(['Ann', 'Amy', 'Amy', 'Amy', 'Amy']);
      expect(sent.filter((id) => id === 'authors.waitingName')).toHaveLength(2);
    });

    it('keep their own abort signals', async () => {
      const { start, lookedUp, letPass } = await openGated();
      const [leader, follower] = [new AbortController(), new AbortController()];
      const first = start({ signal: leader.signal });
      await lookedUp(1);
      const [second, third] = [start({ signal: follower.signal }), start()];
      await lookedUp(3);
      follower.abort();
      await expect(second).rejects.toMatchObject({ code: 'ABORTED' });
      leader.abort();
      await expect(first).rejects.toMatchObject({ code: 'ABORTED' });
      await letPass();
      expect(await third).toBe('Ann');
    });
  });

  describe('writes', () => {
    it('outdate the joins and nested selects of other namespaces, and nothing else', async () => {
      const { db, read } = await open();
      await Promise.all([read(), read('joined'), read('byId')]);
      await db.update('edits.retitle', 'Waves');
      expect([await read(), await read('joined')]).toEqual(['Ann from the cache', 'Ann: Waves from the database']);
      expect((await db.selectOne<any>('authors.byId', 1)).books[0].title).toBe('Waves');
    });

    it('flush their namespace, unless told not to, as does a select that is told to', async () => {
      const { db, read } = await open();
      const notes = () => read('from', { column: 'text', table: 'note' });
      await Promise.all([read(), notes()]);
      await db.update('authors.quietNote', 'hush');
      expect([await read(), await notes()]).toEqual(['Ann from the cache', 'hush from the database']);
      await db.update('authors.note', 'hey');
      expect(await read()).toBe('Ann from the database');
      await read('flush');
      expect(await read()).toBe('Ann from the database');
    });

    it('reach through views, triggers, cascades, functions and procedures', async () => {
      const { read, rename, run } = await open(`
        create view names as select name from author where id = 1;
        create trigger noted after update on author for each row update note set text = new.name;
        create function name_of(wanted int) returns text return (select name from author where id = wanted);
        create procedure shout() begin update author set name = upper(name); commit; signal sqlstate '45000'; end;`);
      const from = (column, table) => read('from', { column, table });
      const all = async () => [await from('name', 'names'), await from('text', 'note'), await read('call')];
      await all();
      expect(await all()).toEqual(['Ann from the cache', 'none from the cache', 'Ann from the cache']);
      await rename('Amy');
      expect(await all()).toEqual(Array(3).fill('Amy from the database'));
      await expect(run('call shout()')).rejects.toMatchObject({ code: 'SQL_FAILED' });
      expect(await read('call')).toBe('AMY from the database');
      await from('title', 'book');
      await run('delete from author');
      expect(await from('title', 'book')).toBe(' from the database');
    });

    it('count at once, and despite a rollback, in tables without transactions and those merged from them', async () => {
      const { db, read, run } = await open(`create table part (n int) engine = MyISAM;
        create table whole (n int) engine = MERGE union = (part);`);
      const counts = async () => [
        await read('from', { column: 'count(*)', table: 'part' }),
        await read('from', { column: 'count(*)', table: 'whole' }),
      ];
      await counts();
      await db.transactions.run(async (status) => {
        await run('insert into part values (1)');
        status.setRollbackOnly();
      });
      expect(await counts()).toEqual(['1 from the database', '1 from the database']);
    });

    it('reach what is declared', async () => {
      const { read, run } = await openLibrary(await libraryDatabase(), cache({ dependencies: { author: ['note'] } }));
      await read();
      await run('delete from note');
      expect(await read()).toBe('Ann from the database');
    });

    it('count when they come from a factory that caches nothing', async () => {
      const { database, read } = await open();
      const writer = await openLibrary(database, cache(), { mappers: [mapperFile('edits')] });
      await read();
      await writer.rename('Amy');
      expect([await read(), await read()]).toEqual(['Amy from the database', 'Amy from the cache']);
    });

    it('count when they reach the database at another address', async () => {
      const { database, read } = await open();
      const proxy = await tcpProxy(database.url);
      onTestFinished(() => proxy.close());
      const writer = await openLibrary(proxy, cache());
      await read();
      // For all that it can tell, this is another server's database of the same name.
      expect(await writer.read()).toBe('Ann from the database');
      expect(await read()).toBe('Ann from the cache');
      await writer.rename('Amy');
      expect(await read()).toBe('Amy from the database');
    });

    it('commit as they would without a cache when they are procedure calls', async () => {
      const { read, run } = await open(`create procedure half() begin
        update author set name = 'Amy' where id = 1; signal sqlstate '45000'; end;`);
      await read();
      await expect(run('call half()')).rejects.toMatchObject({ code: 'SQL_FAILED' });
      expect(await read()).toBe('Amy from the database');
    });

    it('follow a schema that another factory has changed', async () => {
      const { database, read, rename } = await open();
      const notes = () => read('from', { column: 'text', table: 'note' });
      const [migrator, writer] = [await openLibrary(database, cache()), await openLibrary(database, cache())];
      await writer.rename('Al');
      await migrator.run('create trigger noted after update on author for each row update note set text = new.name');
      await notes();
      await writer.rename('Amy');
      expect(await notes()).toBe('Amy from the database');
      await rename('Abe');
      expect(await notes()).toBe('Abe from the database');
    });

    it('made outside are seen after invalidate', async () => {
      const { database, db, read } = await open();
      await read();
      for (const [at, target] of [{ tables: ['Author'] }, { namespaces: ['authors'] }, undefined].entries()) {
        await database.query('update author set name = ?', [`v${at}`]);
        await db.cache.invalidate({ tables: ['note'], namespaces: ['edits'] });
        expect(await read()).toMatch(/cache$/);
        await db.cache.invalidate(target);
        expect(await read()).toBe(`v${at} from the database`);
      }
      for (const target of ['author', ['author'], null, { table: ['author'] }, { tables: 'author' }]) {
        await expect(db.cache.invalidate(target as any)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
      }
    });
  });

  describe('transactions', () => {
    it('see their own writes, which nobody else does', async () => {
      const { db, read } = await open();
      await read();
      const session = db.openSession();
      await session.update('edits.rename', 'Draft');
      expect([await read('name', 1, session), await read()]).toEqual(['Draft from the database', 'Ann from the cache']);
      await session.rollback();
      await session.close();
      expect(await read()).toBe('Ann from the cache');
    });

    it('share what they read as it was read, on a pool of one', async () => {
      const { db, sent } = await open('', { driver: { connectionLimit: 1 } });
      await db.transactions.run(async () => {
        await db.update('authors.quietNote', 'hush');
        (await db.selectOne<any>('authors.byId', 2)).name = 'changed';
      });
      sent.length = 0;
      expect([await db.selectOne('authors.byId', 2), sent]).toMatchObject([{ name: 'Bob' }, []]);
    });

    it('neither share an old snapshot nor get entries newer than it', async () => {
      const { db, read, rename } = await open();
      const session = db.openSession({ isolation: 'REPEATABLE_READ' });
      await session.selectOne('edits.note');
      await rename('Amy');
      await read();
      expect(await read('name', 1, session)).toBe('Ann from the database');
      expect(await read('joined', 1, session)).toBe('Ann: Tides from the database');
      await session.commit();
      await session.close();
      expect([await read('joined'), await read()]).toEqual([
        'Amy: Tides from the database',
        expect.stringMatching('Amy'),
      ]);
    });

    it('pass the cache by when they read uncommitted rows or lock what they read', async () => {
      const { db, read } = await open();
      const writer = db.openSession();
      await writer.update('edits.rename', 'Draft');
      expect(await db.transactions.run(() => read(), { isolation: 'READ_UNCOMMITTED' })).toMatch('Draft');
      await writer.close();
      expect(await read()).toBe('Ann from the database');
      expect(await db.transactions.run(() => read(), { isolation: 'SERIALIZABLE' })).toBe('Ann from the database');
    });

    it('invalidate when DDL commits them halfway', async () => {
      const { db, read } = await open();
      await read();
      const session = db.openSession();
      await session.update('edits.rename', 'Amy');
      await session.update('edits.run', { sql: 'create table extra (id int)' });
      expect(await read()).toBe('Amy from the database');
      await session.close();
    });
  });

  describe('<cache>', () => {
    it.each([
      ['LRU', 'Ann from the cache'],
      ['WEAK', 'Ann from the cache'],
      ['FIFO', 'Ann from the database'],
    ])('evicts by %s beyond its size', async (eviction, first) => {
      const { read } = await openWith(`size="2" eviction="${eviction}" blocking="true"`);
      for (const id of [1, 2, 1, 3]) await read('name', id);
      expect([await read('name', 1), await read('name', 2)]).toEqual([first, 'Bob from the database']);
    });

    it('lets entries expire after flushInterval, or else ttlMs', async () => {
      const libraries = [
        await openWith('flushInterval="50"'),
        await openLibrary(await libraryDatabase(), cache({ ttlMs: 50 })),
      ];
      for (const { read } of libraries) await read();
      await sleep(120);
      for (const { read } of libraries) expect(await read()).toBe('Ann from the database');
    });

    it('shares frozen objects when it is readOnly', async () => {
      const { db } = await openWith('readOnly="true"');
      const [first] = (await db.selectList('authors.row')).splice(0);
      expect(await db.selectOne('authors.row')).toBe(first);
      expect(Object.isFrozen(first)).toBe(true);
    });

    it('is shared through <cache-ref>', async () => {
      const xml = `<mapper namespace="guest"><cache-ref namespace="authors"/>
        <select id="one" resultType="int">select 1</select></mapper>`;
      const { db, read } = await open('', { mappers: [mapperFile('authors'), mapperOf(xml)] });
      await Promise.all([read(), read('guest.one')]);
      expect(await read('guest.one')).toBe('1 from the cache');
      await db.cache.invalidate({ namespaces: ['guest'] });
      expect([await read(), await read('guest.one')]).toEqual(['Ann from the database', '1 from the database']);
    });
  });
});
