import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compileErrors } from './compile.js';
import { engines, project, useDatabase } from './support.js';

function contents(folder: string) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return files.map(({ parentPath, name }) => readFileSync(`${parentPath}/${name}`, 'utf8'));
}

describe.each(engines)('init on %s', (engine) => {
  const database = useDatabase(engine, '');

  test('writes a project that migrates and passes check, with the types that the database gives', async () => {
    const { tybatis, path } = project({}, { TYBATIS_URL: database.url });
    expect(await tybatis('init')).toMatchObject({ code: 0, out: expect.stringContaining('\n  npx tybatis migrate\n') });
    expect((await tybatis('migrate')).code).toBe(0);
    expect((await tybatis('check', '--strict')).code).toBe(0);
    expect((await tybatis('types', '-o', '-')).out).toBe(readFileSync(path('src/statements.ts'), 'utf8'));
    if (engine === 'sqlite') expect(compileErrors(path('src/database.ts'), path('src/notes.test.ts'))).toEqual([]);
  });
});

test.each(['mysql://ann:hunter2@db.invalid/shop', 'mysql://ann:hunter2%40x@db.invalid:3307/shop'])(
  'init neither writes nor prints the password of %s',
  async (url) => {
    const { tybatis, path } = project();
    const { code, out } = await tybatis('init', '--url', url);
    expect([code, out]).toEqual([0, expect.stringContaining('TYBATIS_URL')]);
    expect([out, ...contents(path())].join()).not.toContain('hunter2');
  },
);

test('init fits into a project, and changes none of its files', async () => {
  const own = {
    'package.json': '{ "dependencies": { "tybatis": "1" }, "devDependencies": { "jest": "30" } }',
    'tsconfig.json': '{}',
    'migrations/0007-old.sql': 'select 1',
  };
  const { tybatis, path } = project(own);
  const { files, next } = JSON.parse((await tybatis('init', '--json')).out);
  expect(files).toEqual(expect.arrayContaining(['migrations/0008-notes.sql', 'src/notes.spec.ts']));
  expect(next.at(-1)).toBe('npx jest src/notes.spec.ts');
  for (const [name, text] of Object.entries(own)) expect(readFileSync(path(name), 'utf8')).toBe(text);
});

test.each([
  [{ 'src/database.ts': 'mine' }, [], /exist: src\/database\.ts/],
  [{ 'tybatis.config.mjs': 'mine' }, [], /exist: tybatis\.config\.mjs/],
  [{ src: 'mine' }, [], /src/],
  [{ 'package.json': 'mine' }, [], /not valid JSON/],
  [{ 'a.txt': 'mine' }, ['--url', 'oracle://db.invalid/shop'], /URL must look like/],
])('init writes nothing beside %o, given %o', async (files, args, reason) => {
  const { tybatis, path } = project(files);
  expect(await tybatis('init', ...args)).toMatchObject({ code: 1, err: expect.stringMatching(reason) });
  expect(contents(path())).toEqual(['mine']);
});
