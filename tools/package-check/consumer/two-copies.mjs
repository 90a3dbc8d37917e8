import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import * as first from 'tybatis';

const require = createRequire(import.meta.url);
const second = require('tybatis');
assert.notEqual(first.raw, second.raw);

const dataSource = require('tybatis/sqlite').sqlite(':memory:');
const echo = second.defineMapper('echo', { sql: second.selectOne('select ${sql} as text') });
const db = await first.createSessionFactory({ dataSource, mappers: [echo] });
assert.equal(second.getSessionFactory(), db);
assert.deepEqual(await db.getMapper(echo).sql({ sql: second.raw("'a' || 'b'") }), { text: 'ab' });
await assert.rejects(db.selectOne('echo.none'), second.TybatisError);
await db.close();
