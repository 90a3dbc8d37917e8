import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { engines, project, useDatabase } from './support.js';

describe.each(engines)('migrate on %s', (engine) => {
  const database = useDatabase(engine, '');

  test('applies what is pending, shows the status, and says what failed', async () => {
    const { tybatis, path } = project(
      { 'migrations/001-notes.sql': 'create table notes (id int)' },
      { TYBATIS_URL: database.url },
    );
    expect(await tybatis('migrate', 'status')).toEqual({
      code: 0,
      err: '',
      out: 'pending  001-notes.sql\n1 migration pending.\n',
    });
    expect((await tybatis('migrate')).out).toMatch(
      /^applied {2}001-notes\.sql {2}\d{4}-.*\n1 migration applied now\.\n$/,
    );
    expect(JSON.parse((await tybatis('migrate', '--json')).out)).toMatchObject({
      ok: true,
      datasources: [{ applied: [], migrations: [{ version: 1, state: 'applied' }] }],
    });

    writeFileSync(path('migrations/002-tags.sql'), 'create table tags (id int)');
    writeFileSync(path('migrations/003-broken.sql'), '\ninsert into nope values (1)');
    expect(await tybatis('migrate')).toMatchObject({
      code: 1,
      err: expect.stringMatching(/^Applied 002-tags\.sql\n.*003-broken\.sql:2: error: /),
    });

    writeFileSync(path('migrations/001-notes.sql'), 'create table notes (id bigint)');
    expect(await tybatis('migrate', 'status')).toMatchObject({
      code: 1,
      out: expect.stringMatching(/^changed {2}001-notes/),
    });
  });
});
