import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { mapper, project } from './support.js';

const root = join(import.meta.dirname, '../../..');

test(
  'types --watch follows XML, imported modules and the schema, and outlasts a fault',
  { timeout: 180_000 },
  async () => {
    const { tybatis, path } = project({
      'tybatis.config.json': '{ "mappers": ["mappers", "code.mjs"], "types": "types.ts" }',
      'mappers/shop.xml': mapper('<select id="all">select * from jar</select>'),
      'code.mjs': `import { defineMapper, selectOne } from '${join(root, 'dist/lib/index.js')}';
      import { sql } from './sql.mjs';
      export default defineMapper('code', { one: selectOne(sql) });`,
      'sql.mjs': "export const sql = 'select id from jar';",
      'migrations/1-jar.sql': 'create table jar (id integer primary key)',
    });
    const url = `sqlite:${path('a.db')}`;
    await tybatis('migrate', '-u', url);
    const watcher = spawn(process.execPath, [join(root, 'dist/lib/cli.js'), 'types', '--watch', '-u', url], {
      cwd: path(),
    });
    // The streams close only when the round's process has ended too.
    const closed = once(watcher, 'close');
    onTestFinished(async () => void (watcher.kill(), await closed));
    let err = '';
    watcher.stderr.on('data', (text) => (err += text));
    watcher.stdout.resume();
    const types = () => expect.poll(() => readFileSync(path('types.ts'), 'utf8'), { timeout: 40_000 });

    await types().toContain("'code.one'");
    writeFileSync(path('mappers/more.xml'), mapper('<select id="a">select brand from jar</select>', 'more'));
    await expect.poll(() => err, { timeout: 40_000 }).toContain('more.xml:1: error: unknown column "brand"');
    writeFileSync(path('migrations/2-brand.sql'), 'alter table jar add brand text');
    await tybatis('migrate', '-u', url);
    await types().toContain("'more.a'");
    writeFileSync(path('sql.mjs'), "export const sql = 'select id as renamed from jar';");
    await types().toContain('renamed: number');
  },
);
