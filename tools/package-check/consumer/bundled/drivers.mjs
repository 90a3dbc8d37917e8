import assert from 'node:assert/strict';
import { createSessionFactory } from 'tybatis';
import { tybatisPlugin } from 'tybatis/fastify';
import { mysql } from 'tybatis/mysql';
import { postgres } from 'tybatis/postgres';
import { redisCache } from 'tybatis/redis';
import { sqlite } from 'tybatis/sqlite';

for (const loaded of [mysql, postgres, redisCache, tybatisPlugin]) assert.equal(typeof loaded, 'function');
createSessionFactory({ dataSource: sqlite(':memory:'), mappers: ['note*.xml'] }).then(async (db) => {
  assert.deepEqual(await db.selectOne('notes.echo', { text: 'hello' }), { text: 'hello' });
  await db.close();
});
