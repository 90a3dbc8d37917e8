import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compileErrors } from './compile.js';
import { engines, project, shopSchema, useDatabase } from './support.js';

const oddTables = `
  create table \`order <&> #{x}\` (
    \`select\` SERIAL_KEY, \`first name\` varchar(20) not null, first_name varchar(20), \`2nd\` int, \`a\`\`b?\` int, \`\${y}\` int,
    \`in\` int, \`__proto__\` int, \`constructor\` int, \`größe\` int, \`a.b, c=d\` int, twice int generated always as (\`2nd\` * 2) stored);
  create table shelves (room int not null, place int not null, data json, primary key (room, place));
  create table books (
    id SERIAL_KEY, \`room no\` int, place int, sequel_id int,
    foreign key (\`room no\`, place) references shelves (room, place), foreign key (sequel_id) references books (id));
  create table map (id SERIAL_KEY, size int not null default 7);
  create table log (line varchar(20));
  create view adults as select id, name from users where age >= 18`;

describe.each(engines)('generate on %s', (engine) => {
  const database = useDatabase(engine, `${shopSchema}; ${oddTables}`);

  async function generated(...tables: string[]) {
    const made = project({ 'package.json': '{ "type": "module" }' }, { TYBATIS_URL: database.url });
    expect(await made.tybatis('generate', ...tables)).toMatchObject({ err: '', code: 0 });
    async function run(id: string, params: unknown = {}) {
      const { out, err } = await made.tybatis('run', id, '-m', 'mappers', '-p', JSON.stringify(params));
      if (err) throw new Error(err);
      return JSON.parse(out);
    }
    return { ...made, run };
  }

  test('gives mappers that pass check, and types that compile and are up to date', async () => {
    const { tybatis, path } = await generated();
    expect(await tybatis('check', '-m', 'mappers', '--strict')).toMatchObject({
      code: 0,
      out: expect.stringMatching(/^\d+ statements.* 0 warnings\.\n$/),
    });
    expect((await tybatis('types', '-m', 'mappers', '-o', 'mappers/statements.ts', '--check')).code).toBe(0);
    expect(compileErrors(path('mappers/statements.ts'))).toEqual([]);
  });

  test('creates, reads, changes and deletes', async () => {
    const { run } = await generated('teams');
    expect(await run('teams.insert', { name: 'blue', motto: 'go' })).toBe(1);
    const { id } = (await run('teams.list')).at(-1);
    await run('teams.patch', { id, name: 'green' });
    expect(await run('teams.byId', id)).toEqual([{ id, name: 'green', motto: 'go' }]);
    expect(await run('teams.patch', { id })).toBe(1);
    expect(await run('teams.byId', id)).toEqual([{ id, name: 'green', motto: 'go' }]);
    await run('teams.patch', { id, motto: null });
    expect(await run('teams.byId', id)).toEqual([{ id, name: 'green', motto: null }]);
    await run('teams.update', { id, name: 'grey', motto: null });
    expect(await run('teams.byId', id)).toEqual([{ id, name: 'grey', motto: null }]);
    expect([await run('teams.delete', id), await run('teams.count')]).toEqual([1, [1]]);
  });

  test('follows foreign keys both ways, also to tables that get no mapper', async () => {
    const { run, path } = await generated('users');
    expect(readdirSync(path('mappers'))).toEqual(['statements.ts', 'users.xml']);
    expect(await run('users.withRelations', 1)).toMatchObject([
      { name: 'ann', team: { name: 'red' }, orders: [{ total: '9.50' }] },
    ]);
    expect(await run('users.byName', 'bob')).toMatchObject([{ id: 2, teamId: null }]);
  });

  test('copes with odd names, composite keys, JSON and defaults', async () => {
    const { run } = await generated();
    const row = {
      firstName: 'a',
      firstName2: 'b',
      column2nd: 2,
      aB: 3,
      y: 4,
      inColumn: 5,
      proto: 6,
      constructorColumn: 7,
      größe: 8,
      aBCD: 9,
    };
    await run('orderX.insert', row);
    expect(await run('orderX.byId', 1)).toEqual([{ ...row, select: 1, twice: 4 }]);
    await run('shelves.insert', { room: 1, place: 2, data: { tags: ['a'] } });
    await run('books.insert', { roomNo: 1, place: 2 });
    await run('books.insert', { sequelId: 1 });
    expect(await run('books.withRelations', 1)).toMatchObject([
      { shelves: { data: { tags: ['a'] } }, sequel: null, booksBySequel: [{ id: 2 }] },
    ]);
    await run('map.insert');
    await run('map.insert', { size: 1 });
    expect(await run('map.list')).toEqual([
      { id: 1, size: 7 },
      { id: 2, size: 1 },
    ]);
    expect(await run('adults.list')).toEqual([{ id: 1, name: 'ann' }]);
  });

  test('lets a second table join the folder, but keeps types that it would lose', async () => {
    const { tybatis, path } = await generated('teams');
    expect(await tybatis('generate', 'orders')).toMatchObject({ code: 0, err: '' });
    expect((await tybatis('types', '-m', 'mappers', '-o', 'mappers/statements.ts', '--check')).code).toBe(0);
    expect(readFileSync(path('mappers/statements.ts'), 'utf8')).toMatch(/'orders\.byId'[^]*'teams\.byId'/);

    const refused = { code: 1, err: expect.stringContaining('exist: mappers/statements.ts;') };
    expect(await tybatis('generate', 'users', '-o', 'other', '--types', 'mappers/statements.ts')).toMatchObject(
      refused,
    );
    writeFileSync(path('mappers/statements.ts'), 'export const mine = 1;');
    expect(await tybatis('generate', 'users')).toMatchObject(refused);
  });

  test('writes nothing while one of its files exists, unless forced', async () => {
    const { tybatis, path } = project({ 'mappers/users.xml': 'mine' }, { TYBATIS_URL: database.url });
    expect(await tybatis('generate')).toMatchObject({
      code: 1,
      err: expect.stringContaining('mappers/users.xml; --force'),
    });
    expect([readdirSync(path('mappers')), readFileSync(path('mappers/users.xml'), 'utf8')]).toEqual([
      ['users.xml'],
      'mine',
    ]);
    expect((await tybatis('generate', '--force')).code).toBe(0);
    expect(readFileSync(path('mappers/users.xml'), 'utf8')).toContain('<mapper namespace="users">');
    expect((await tybatis('generate', '--table', 'user')).err).toBe(
      'error: the database has no table "user"; did you mean "users"?\n',
    );
  });
});
