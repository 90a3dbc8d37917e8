import { scratchFolder } from '@tybatis/testing';
import Fastify from 'fastify';
import { createSessionFactory } from 'tybatis';
import { tybatisPlugin } from 'tybatis/fastify';
import { sqlite } from 'tybatis/sqlite';
import { onTestFinished } from 'vitest';

export const token = 'letmein';
export const headers = { authorization: `Bearer ${token}` };

const mapperXml = `<mapper namespace="items">
  <cache/>
  <update id="create">create table items (id integer primary key, name text unique)</update>
  <insert id="add">insert into items (name) values (#{name})</insert>
  <select id="byId" resultType="map">select * from items where id = #{id}</select>
  <select id="all" resultType="map" useCache="false">select id, name from items order by id</select>
  <select id="pasted" resultType="map" useCache="false">
    select id, '&lt;img src=x>' as "a", 1 as \`&lt;b>bold&lt;/b>\` from items where name = '\${name}' and id > \${id}
  </select>
</mapper>`;

export async function shopFactory(name = 'shop') {
  const folder = scratchFolder({ 'items.xml': mapperXml });
  const db = await createSessionFactory({ name, dataSource: sqlite(':memory:'), mappers: [folder.path] });
  onTestFinished(() => db.close().finally(folder.remove));
  await db.update('items.create');
  return db;
}

/** An app with the plugin, on an empty table. Both are closed when the test ends. */
export async function shop(options = {}, errorHandler = undefined) {
  const db = await shopFactory();
  const app = Fastify({ forceCloseConnections: true });
  onTestFinished(() => app.close());
  if (errorHandler) app.setErrorHandler(errorHandler);
  await app.register(tybatisPlugin, {
    authorize: (request) => request.headers.authorization === headers.authorization,
    ...options,
    factories: [db, ...(options.factories ?? [])],
  });
  app.get('/items/:id', (request) => db.selectList('items.byId', Number(request.params.id)));
  app.post('/items', (request) => db.insert('items.add', request.body));
  return { app, db };
}

/** Sends a request that the app never answers, and gives up on it once it has arrived. */
export async function abandonRequest(app) {
  const leaving = new AbortController();
  app.get('/never', () => new Promise(() => leaving.abort()));
  const address = await app.listen({ host: '127.0.0.1', port: 0 });
  await fetch(`${address}/never`, { signal: leaving.signal }).catch(() => undefined);
}
