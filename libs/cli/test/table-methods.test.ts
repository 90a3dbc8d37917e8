import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createSessionFactory, defineMapper, tableMethods } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { sqlite } from 'tybatis/sqlite';
import { describe, expect, test, vi } from 'vitest';
import { compileErrors } from './compile.js';
import { engines, project, shopSchema, useDatabase } from './support.js';

const moreTables = `
  create table \`a.b\` (\`select\` int not null, \`first name\` varchar(9) not null, data json,
    twice int generated always as (\`select\` * 2) stored, primary key (\`select\`, \`first name\`));
  create table posts (id SERIAL_KEY, body text, version int not null, gone int not null);
  create table log (line varchar(20))`;

const posts = (body) =>
  defineMapper(
    'posts',
    tableMethods({
      table: 'posts',
      key: 'id',
      columns: { id: 'id', body, version: 'version', gone: 'gone' },
      version: 'version',
      softDelete: { property: 'gone', live: 0, deleted: 1 },
    }),
  );

/** A module in a scratch folder cannot import the library, so the test hands it its mappers. */
function moduleOf(name, mappers) {
  vi.stubGlobal(name, mappers);
  return `export default globalThis.${name};`;
}

const typedUse = `import { Example, type MapperOf } from 'tybatis';
  import type { aBMapper } from './mappers/aB.js';
  import type { usersMapper, UsersRow } from './mappers/users.js';
  export async function use(users: MapperOf<typeof usersMapper>, pairs: MapperOf<typeof aBMapper>): Promise<string | undefined> {
    await pairs.deleteById({ select: 1, firstName: 'a' });
    await users.update({ email: null }, new Example<UsersRow>().allowAllRows());
    await users.selectList(new Example());
    // @ts-expect-error half a key
    await pairs.deleteById({ select: 1 });
    // @ts-expect-error no key
    await users.updateById({ name: 'a' });
    // @ts-expect-error not nullable
    await users.insert({ name: null });
    // @ts-expect-error not a key
    await users.selectById(new Date());
    // @ts-expect-error another table's
    await users.selectList(new Example<{ other: number }>());
    // @ts-expect-error no such property
    new Example<UsersRow>().orderBy('nam');
    return (await users.selectById(1))?.name;
  }`;

describe.each(engines)('table methods on %s', (engine) => {
  const database = useDatabase(engine, `${shopSchema}; ${moreTables}`);
  const open = (files = {}) =>
    project({ 'package.json': '{ "type": "module" }', ...files }, { TYBATIS_URL: database.url });

  test('are generated for each table with a key, typed, and pass check', async () => {
    const { tybatis, path } = open({ 'use.ts': typedUse });
    expect(await tybatis('generate', 'log', '--table-methods')).toMatchObject({ code: 1 });
    expect(await tybatis('generate', '--table-methods')).toMatchObject({ code: 0, err: expect.stringMatching(/^log/) });
    const files = readdirSync(path('mappers'));
    expect(files).toEqual(['aB.ts', 'orders.ts', 'posts.ts', 'teams.ts', 'users.ts']);
    if (engine === 'mariadb') expect(compileErrors(path('use.ts'), path('mappers/aB.ts'))).toEqual([]);
    const modules = await Promise.all(files.map((file) => import(path(`mappers/${file}`))));
    writeFileSync(path('all.mjs'), moduleOf('generatedMappers', modules.flatMap(Object.values)));
    expect(await tybatis('check', '-m', 'all.mjs', '--strict')).toMatchObject({
      code: 0,
      out: expect.stringMatching(/^80 statements.* 0 warnings\.\n$/),
    });

    const { aBMapper } = modules[0];
    const dataSource = (engine === 'sqlite' ? sqlite : mysql)(database.url);
    await using db = await createSessionFactory({ dataSource, mappers: [aBMapper] });
    const row = { select: 2, firstName: 'a', data: { list: [1] }, twice: 4 };
    await db.getMapper(aBMapper).insert(row);
    expect(await db.getMapper(aBMapper).selectList()).toEqual([row]);
  });

  test('are checked against the schema, and listed by types', async () => {
    const { tybatis, path } = open({
      'right.mjs': moduleOf('rightMapper', posts('body')),
      'wrong.mjs': moduleOf('wrongMapper', posts('bodi')),
    });
    expect(await tybatis('check', '-m', 'right.mjs', '--strict')).toMatchObject({
      code: 0,
      out: expect.stringMatching(/0 warn/),
    });
    expect(await tybatis('check', '-m', 'wrong.mjs')).toMatchObject({
      code: 1,
      out: expect.stringMatching(/table-methods\.test\.ts:\d+: error: .*unknown column "bodi"/),
    });
    expect(await tybatis('types', '-m', 'right.mjs', '-o', 'types.ts')).toMatchObject({ code: 0, err: '' });
    expect(readFileSync(path('types.ts'), 'utf8')).toMatch(/PostsSelectByIdResult = \{[^}]*body: string \| null/);
  });
});
