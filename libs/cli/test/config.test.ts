import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { mapper, project, useDatabase } from './support.js';

const root = join(import.meta.dirname, '../../..');
const echo = mapper('<select id="echo">select #{text} as the_text</select>', 'notes');
const shop = useDatabase('mariadb');

describe('the config file', () => {
  const two = {
    'app/notes.xml': echo,
    'app/shop.xml': mapper('<select id="names" resultType="string">select name from users order by id</select>'),
    'app/tybatis.config.json': JSON.stringify([
      {
        name: 'notes',
        url: 'sqlite::memory:',
        mappers: 'notes.xml',
        types: 'notes.ts',
        settings: { mapUnderscoreToCamelCase: true },
      },
      { name: 'shop', url: '${SHOP_URL}', mappers: ['shop.xml'], types: 'shop.ts' },
    ]),
  };

  test('holds several datasources, with paths from its own folder', async () => {
    const made = project(two, { SHOP_URL: shop.url });
    const tybatis = (...args: string[]) => made.tybatis(...args, '--config', 'app/tybatis.config.json');
    expect((await tybatis('check')).out).toBe('2 statements, prepared in 2 variants: 0 errors, 0 warnings.\n');
    expect((await tybatis('types')).out).toBe('app/notes.ts is written.\napp/shop.ts is written.\n');
    expect(JSON.parse((await tybatis('run', 'shop.names')).out)).toEqual(['ann', 'bob']);
    expect(JSON.parse((await tybatis('run', 'echo', '-p', '"hi"')).out)).toEqual([{ theText: 'hi' }]);
    expect((await tybatis('check', '-u', shop.url)).err).toContain('choose among notes, shop with --datasource');
    expect((await tybatis('check', '-d', 'shp')).err).toContain('did you mean "shop"?');
    expect((await tybatis('check', '-d', 'shop', '--offline')).out).toContain('1 statement: 0 errors');
  });

  test('may be a mybatis-config.xml', async () => {
    const { host, pathname, username, password } = new URL(shop.url);
    const { tybatis } = project({
      'shop.xml': mapper(
        '<select id="team" resultType="User">select team_id from ${prefix}users where id = 1</select>',
      ),
      'mybatis-config.xml': `<configuration>
        <properties><property name="prefix" value=""/></properties>
        <settings><setting name="mapUnderscoreToCamelCase" value="true"/></settings>
        <environments default="dev"><environment id="dev"><transactionManager type="JDBC"/><dataSource type="POOLED">
          <property name="url" value="jdbc:mysql://${host}${pathname}"/>
          <property name="username" value="${username}"/><property name="password" value="${password}"/>
        </dataSource></environment></environments>
        <mappers><mapper resource="shop.xml"/></mappers></configuration>`,
    });
    expect(JSON.parse((await tybatis('run', 'team', '-c', 'mybatis-config.xml')).out)).toEqual([{ teamId: 1 }]);
  });

  test('may be TypeScript with handlers and statics, beside modules that export mappers', async () => {
    const { path } = project({
      'tsconfig.json': JSON.stringify({ extends: join(root, 'tsconfig.base.json') }),
      'package.json': '{ "type": "module" }',
      'tybatis.config.ts': `const loud = { toSql: (text: string) => text.toUpperCase(), fromSql: String };
        export default { url: process.env.SHOP_URL, mappers: 'src/*.ts', typeHandlers: { loud }, statics: { Util: { yes: () => true } } };`,
      'src/users.ts': `import { defineMapper, selectList } from 'tybatis';
        export const helper: number = 1;
        export const users = defineMapper('users', {
          right: selectList('<script>select #{text, typeHandler=loud} <if test="@Util@yes()">, 1</if></script>'),
          wrong: selectList(
            'select nope from users',
          ),
        });`,
    });
    const args = ['--import', import.meta.resolve('tsx'), join(root, 'libs/cli/src/main.ts'), 'check'];
    const env = { ...process.env, SHOP_URL: shop.url };
    await expect(promisify(execFile)(process.execPath, args, { cwd: path(), env })).rejects.toMatchObject({
      code: 1,
      stderr: '',
      stdout: expect.stringMatching(
        /^src\/users\.ts:6: error: wrong: unknown column "nope".*\n2 statements.* 1 error, 0 warnings\.\n$/,
      ),
    });
  });

  test.each([
    ['{ "maper": "notes.xml" }', 'has no option "maper"; did you mean "mappers"?'],
    ['{ "url": 5 }', 'url must be a string'],
    ['"notes.xml"', 'it must give an object'],
    ['[{}, {}]', 'each datasource needs a name of its own'],
    ['{ "mappers": "notes.xml", "settings": { "bigInt": "auto" } }', 'did you mean "bigint"?'],
    ['{ "url": "mysql://${WHO}@127.0.0.1/db" }', 'needs the environment variable WHO'],
    ['{\n"url": "mysql://root:secret@127.0.0.1/db",\n}', 'is not valid JSON at line 3'],
    ['{}', 'there are no mappers'],
  ])('%s is refused', async (text, message) => {
    const { code, err } = await project({ 'tybatis.config.json': text, 'notes.xml': echo }).tybatis('check');
    expect([code, err]).toEqual([1, expect.stringContaining(message)]);
    expect(err).not.toMatch(/secret|\n./);
  });
});

describe('the command line', () => {
  test('tells its commands and its version', async () => {
    const { tybatis } = project();
    expect(await tybatis('--help')).toMatchObject({
      code: 0,
      out: expect.stringMatching(/check[^]*types[^]*render[^]*run[^]*generate[^]*migrate/),
    });
    expect((await tybatis('--version')).out).toBe(
      `${JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).version}\n`,
    );
    expect(await tybatis('chek')).toMatchObject({ code: 2, err: expect.stringContaining('Did you mean check?') });
    expect((await tybatis()).code).toBe(2);
  });

  test('takes the files that a shell made of a glob', async () => {
    const { tybatis } = project({ 'a.xml': echo, 'b.xml': mapper('<select id="one">select 1</select>') });
    expect((await tybatis('check', '--mappers', 'a.xml', 'b.xml')).out).toContain('2 statements');
  });

  test('never prints a password', async () => {
    const { tybatis } = project({ 'notes.xml': echo });
    const url = Object.assign(new URL(shop.url), { username: 'nobody', password: 'hunter2' }).href;
    for (const args of [
      ['-u', url],
      [`--ulr=${url}`],
      ['-m', url],
      ['-c', url],
      ['-u', url.replace('mysql', 'postgres')],
      ['-u', `${url}?nope=1`],
    ]) {
      const { code, out, err } = await tybatis('check', '-m', 'notes.xml', '--json', ...args);
      expect(code).not.toBe(0);
      expect(err).toContain('error: ');
      expect(out + err).not.toMatch(/hunter2|\n\s+at /);
    }
  });

  test('does not make an empty SQLite database of a mistyped path', async () => {
    const { tybatis, path } = project({ 'notes.xml': echo });
    const { code, out } = await tybatis('check', '-m', 'notes.xml', '-u', `sqlite:${path('nope.db')}`, '--json');
    expect([code, JSON.parse(out).error.code, existsSync(path('nope.db'))]).toEqual([1, 'CONNECTION_FAILED', false]);
    expect(JSON.parse(out).error.message).not.toMatch(/^error: /);
  });
});
