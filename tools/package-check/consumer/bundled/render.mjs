import assert from 'node:assert/strict';
import { createSessionFactory } from 'tybatis';

const db = await createSessionFactory({ mappers: ['note*.xml'] });
assert.deepEqual(db.render('notes.echo', { text: 'hello' }).values, ['hello']);
