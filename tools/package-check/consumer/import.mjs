import assert from 'node:assert/strict';
import { createSessionFactory, TybatisError } from 'tybatis';
import * as extend from 'tybatis/extend';
import { tybatisPlugin } from 'tybatis/fastify';
import { mysql } from 'tybatis/mysql';
import { postgres } from 'tybatis/postgres';
import { redisCache } from 'tybatis/redis';
import { sqlite } from 'tybatis/sqlite';

const db = await createSessionFactory({ dataSource: sqlite(':memory:'), mappers: ['notes.xml'] });
assert.deepEqual(await db.selectOne('notes.echo', { text: 'hello' }), { text: 'hello' });
await db.close();
assert.equal(postgres('postgres://app@localhost/shop').dialect, 'postgres');

// An entry point with its own copy of the mapper would throw another class.
assert.throws(() => mysql('not a URL'), TybatisError);
assert.equal(extend.TybatisError, TybatisError);
assert.equal(TybatisError.name, 'TybatisError');
assert.deepEqual([typeof redisCache, typeof tybatisPlugin], ['function', 'function']);
