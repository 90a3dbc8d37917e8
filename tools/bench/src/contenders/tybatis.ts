import { join } from 'node:path';
import { createSessionFactory, type FactoryOptions } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { postgres } from 'tybatis/postgres';
import { redisCache } from 'tybatis/redis';
import { saleOf, type Contender, type Product, type Setting } from './contender.js';

export async function open(
  { databaseUrl, mappers }: Setting,
  settings?: FactoryOptions['settings'],
): Promise<Contender> {
  const db = await createSessionFactory({
    dataSource: databaseUrl.startsWith('postgres') ? postgres(databaseUrl) : mysql(databaseUrl),
    mappers: [join(mappers, 'shop.xml')],
    settings,
  });
  return {
    byKey: (id) => db.selectOne('shop.byKey', { id }),
    rows: (count) => db.selectList('shop.rows', { count }),
    graph: (count) => db.selectList('shop.graph', { count }),
    nested: (count) => db.selectList('shop.nested', { count }),
    search: (search) => db.selectList('shop.search', search),
    insert: (movements) => db.insert('shop.insert', { movements }),
    sell: (id) =>
      db.transactions.run(async () => {
        const product = (await db.selectOne('shop.byKey', { id })) as Product;
        await db.insert('shop.insertOne', saleOf(product));
      }),
    async stream(times, visit): Promise<void> {
      for await (const product of db.selectCursor('shop.repeatedProducts', { times })) visit(product as Product);
    },
    close: () => db.close(),
  };
}

export function openUnbatched(setting: Setting): Promise<Contender> {
  return open(setting, { batchNestedSelects: false });
}

export async function openCached({ databaseUrl, redisUrl, mappers }: Setting): Promise<Contender> {
  const db = await createSessionFactory({
    dataSource: mysql(databaseUrl),
    mappers: [mappers],
    cache: redisCache(redisUrl),
  });
  return { graph: (count) => db.selectList('cachedShop.graph', { count }), close: () => db.close() };
}
