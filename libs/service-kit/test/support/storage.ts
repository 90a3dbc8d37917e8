import { join } from 'node:path';
import { scratchDatabase, scratchFolder, sharedRedisUrl } from '@tybatis/testing';
import Database from 'libsql';

/** `mysql` comes with Redis, and `sqlite` with the in-process cache. */
export const engines = ['mysql', 'sqlite'];

function scratchSqlite() {
  const folder = scratchFolder();
  const path = join(folder.path, 'data.db');
  return {
    url: `sqlite:${path}`,
    async query(sql) {
      const connection = new Database(path, { timeout: 10_000 });
      try {
        return /^select\b/.test(sql) ? connection.prepare(sql).all() : void connection.exec(sql);
      } finally {
        connection.close();
      }
    },
    drop: async () => folder.remove(),
  };
}

/** An empty database for each datasource, and the variables that name them. */
export async function scratchStorage(engine, dataSources) {
  const create = engine === 'mysql' ? () => scratchDatabase() : scratchSqlite;
  const entries = await Promise.all(dataSources.map(async (name) => [name, await create()]));
  const urls = entries.map(([name, { url }]) => [`${name.toUpperCase()}_DATABASE_URL`, url]);
  return {
    databases: Object.fromEntries(entries),
    variables: { ...Object.fromEntries(urls), REDIS_URL: engine === 'mysql' ? await sharedRedisUrl() : undefined },
    remove: async () => void (await Promise.all(entries.map(([, database]) => database.drop()))),
  };
}
