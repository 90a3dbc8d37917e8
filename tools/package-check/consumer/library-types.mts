import { createSessionFactory, defineMapper, selectOne } from 'tybatis';
import { createCacheProvider, createDataSource, mysqlDialect, type CacheStore, type Link } from 'tybatis/extend';
import { mysql } from 'tybatis/mysql';
import { redisCache } from 'tybatis/redis';
import { sqlite } from 'tybatis/sqlite';

const notes = defineMapper('notes', { echo: selectOne<{ text: string }, { text: string }>() });

export async function echo(url: string | undefined, redisUrl: string): Promise<string | undefined> {
  const db = await createSessionFactory({
    dataSource: url === undefined ? sqlite(':memory:') : mysql(url),
    cache: redisCache(redisUrl),
    mappers: ['notes.xml', notes],
  });
  // @ts-expect-error The parameter's type is checked.
  await db.getMapper(notes).echo({ text: 1 });
  return (await db.getMapper(notes).echo({ text: 'hello' }))?.text;
}

// With `declaration`, what a user exports must have a type that the package names.
export const parts = createSessionFactory({ mappers: [notes] }).then((db) => {
  const session = db.openSession();
  const { cache, transactions } = db;
  return { db, session, cache, transactions, notes: db.getMapper(notes), flushed: session.flushStatements() };
});

export function withOwnParts(connect: () => Promise<Link>, store: CacheStore) {
  const dataSource = createDataSource({
    dialect: { ...mysqlDialect, name: 'other' },
    primary: { connect },
    entryScope: 'other',
    invalidationScope: 'other',
    readSchema: async () => ({ name: 'other', tables: [], functions: [] }),
  });
  return createSessionFactory({ dataSource, cache: createCacheProvider('other', {}, () => store), mappers: [notes] });
}

// A released program may lean on this type.
export const dialect: 'mysql' | 'sqlite' = sqlite(':memory:').dialect;

// @ts-expect-error A URL is text.
mysql(3306);
// @ts-expect-error A path is text.
sqlite(true);
// @ts-expect-error A port is neither a URL nor a client.
redisCache(6379);
