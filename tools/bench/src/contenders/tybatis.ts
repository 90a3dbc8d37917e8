import { join } from 'node:path';
import { createSessionFactory, type FactoryOptions } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { redisCache } from 'tybatis/redis';
import type { Contender, Product, Setting } from './contender.js';

export async function open(
  { databaseUrl, mappers }: Setting,
  settings?: FactoryOptions['settings'],
): Promise<Contender> {
  const db = await createSessionFactory({
    dataSource: mysql(databaseUrl),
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
