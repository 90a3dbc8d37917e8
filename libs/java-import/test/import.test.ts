import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '@tybatis/testing';
import { createSessionFactory } from 'tybatis';
import { sqlite } from 'tybatis/sqlite';
import { expect, onTestFinished, test } from 'vitest';
import { importJava } from '../src/index.js';
import { shop } from './shop.js';

function application(more: Record<string, string | Uint8Array> = {}) {
  const folder = scratchFolder({ ...shop, 'package.json': '{"type":"module"}', ...more });
  onTestFinished(folder.remove);
  const path = (name: string) => join(folder.path, name);
  const run = (out = 'data', profiles?: string[]) =>
    importJava({ folders: [path('shop')], out: path(out), profiles, progress() {} });
  const contents = (out = 'data') =>
    Object.fromEntries(
      (readdirSync(path(out), { recursive: true }) as string[])
        .filter((name) => name.includes('.'))
        .map((name) => [name, readFileSync(path(`${out}/${name}`), 'utf8')]),
    );
  return { path, run, contents };
}

test('the imported mappers give what the Java ones would', async () => {
  const app = application();
  expect((await app.run()).counts).toMatchObject({ movedMethods: 6, unmovedMethods: 3, tables: 1 });
  const { options, mappers, classes, driverOptions } = await import(app.path('data/index.ts'));
  expect(driverOptions).toEqual({ timezone: '+08:00', multipleStatements: true });
  const dataSource = sqlite(':memory:');
  const sql = `create table pot (id integer primary key, name text, is_glazed int, size int, stock int default 7,
    version int default 0, deleted int default 0)`;
  await dataSource.execute({ sql, values: [] }, 'primary');
  const db = await createSessionFactory({ ...options, dataSource });
  onTestFinished(() => db.close());
  const pots: any = db.getMapper(mappers['com.acme.mapper.PotMapper']);
  const [Pot, Size, PotExample] = ['Pot', 'Size', 'PotExample'].map((name) => classes[`com.acme.model.${name}`]);

  const pot = Object.assign(new Pot(), { name: ' clay ', glazed: true });
  await pots.insert(pot);
  await pots.insert({ name: 'tin', size: 10 });
  expect(pot.id).toBe(1);
  await pots.updateById(Object.assign(new Pot(), { id: 1, glazed: true, version: 0 }));
  const stored = { id: 1, name: 'clay', glazed: true, size: 10, stock: 7, version: 1, deleted: 0, tags: [] };
  expect({ ...(await pots.selectById(1)) }).toEqual(stored);
  expect(await pots.sizes([1, 2])).toEqual([Size.SMALL]);
  expect([await pots.restock(Size.SMALL, 3), await pots.restock(Size.LARGE, 3)]).toEqual([true, false]);
  expect({ ...(await pots.brief(1)) }).toEqual({ name: 'clay', stock: 3 });
  expect([...(await pots.byName()).keys()]).toEqual(['clay', 'tin']);
  const example = new PotExample();
  example.or().andNameEqualTo('tin');
  expect(await pots.byExample(example)).toMatchObject([{ id: 2, stock: null, glazed: false }]);
  await pots.deleteById(2);
  expect([await pots.selectCount(), await pots.total()]).toEqual([1, 2]);

  const report = app.contents()['NOT-MOVED.md'];
  for (const call of [pots.provided, pots.forgotten, pots.any, async () => pot.label]) {
    const { code, reason } = await call().catch((error) => error);
    expect([code, reason]).toEqual(['NOT_REGISTERED', expect.stringMatching(/^shop\/.*\.java:\d+: /)]);
    expect(report).toContain(`- ${reason}\n`);
  }
});

test('each run writes the same, with Javadoc and without the password, and a profile can be chosen', async () => {
  const app = application();
  await Promise.all([app.run(), app.run('again'), app.run('prod', ['prod'])]);
  expect(app.contents('again')).toEqual(app.contents());
  expect(app.contents()[join('model', 'pot.ts')]).toContain('/** A pot for plants. */');
  expect(JSON.stringify(app.contents())).not.toContain('hunter2');
  expect(app.contents()['NOT-MOVED.md']).toContain('import with --profile prod');
  expect(app.contents('prod')['options.ts']).toContain('callSettersOnNulls: true');
  await expect(app.run('data', ['typo'])).rejects.toThrow('no settings file has the profile "typo"');
});

test('an edited file is kept, and one whose source is gone is removed', async () => {
  const app = application();
  await app.run();
  writeFileSync(app.path('data/model/pot.ts'), 'mine');
  expect(await app.run()).toMatchObject({ written: [], edited: ['model/pot.ts'], conflicts: [] });
  rmSync(app.path('shop/src/main/java/com/acme/model/Size.java'));
  expect(await app.run()).toMatchObject({ conflicts: ['model/pot.ts'] });
  expect(app.contents()[join('model', 'pot.ts')]).toBe('mine');
  expect(Object.keys(app.contents())).not.toContain(join('model', 'size.ts'));
});

test('a source that cannot be read is named with its cause, and the rest is imported', async () => {
  const { notes, counts } = await application({
    'shop/Broken.java': 'class Broken {\n  int = ;\n}',
    'shop/Latin.java': Buffer.from('class Latin {}\n// café', 'latin1'),
    'shop/application-x.yml': 'a: [\n  password: hunter2',
    'shop/bad.xml': '<mapper namespace="bad">\n<select id="a" resultMap="none">select 1</select></mapper>',
  }).run();
  const told = notes
    .filter(({ topic }) => topic === 'source')
    .map((note) => `${note.file}:${note.line} ${note.message}`);
  expect(told).toEqual([
    expect.stringMatching(/^shop\/Broken.java:2 .*does not parse as Java/),
    expect.stringMatching(/^shop\/Latin.java:2 .*not UTF-8/),
    expect.stringMatching(/^shop\/application-x.yml:2 .*does not parse as YAML/),
    expect.stringMatching(/^shop\/bad.xml:2 .*no result map "bad.none"/),
  ]);
  expect(counts.movedMethods).toBe(6);
});

test("Maven's default profile chooses Spring's, which may include another", async () => {
  const app = application({
    'shop/pom.xml': `<project><profiles><profile>
      <activation><activeByDefault>true</activeByDefault></activation><properties><env>live</env></properties>
    </profile></profiles></project>`,
    'shop/src/main/resources/application.yml': 'spring:\n  profiles:\n    active: @env@\n',
    'shop/src/main/resources/application-live.yml': 'spring.profiles.include: [prod]\n',
  });
  await app.run();
  expect(app.contents()['options.ts']).toContain('callSettersOnNulls: true');
});

test("a method whose SQL reads a field of an enum's member is listed, as that would bind null", async () => {
  const { notes } = await application({
    'shop/Sizes.java': `import com.acme.model.Size; interface Sizes {
      @Select("select #{size.code}") int one(@Param("size") Size size);
      @Select("<script><foreach collection='array' item='s'>#{s.code}</foreach></script>") int many(Size... sizes);
    }`,
  }).run();
  const told = notes.filter(({ file }) => file === 'shop/Sizes.java').map(({ message }) => message.split(',')[0]);
  expect(told).toEqual(['Sizes.one() reads size.code', 'Sizes.many() reads s.code']);
});
