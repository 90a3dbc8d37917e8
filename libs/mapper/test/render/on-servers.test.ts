import { scratchDatabase, scratchFolder } from '@tybatis/testing';
import fc from 'fast-check';
import { createSessionFactory, defineMapper, selectList, SQL } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { sqlite } from 'tybatis/sqlite';
import { expect, onTestFinished, test } from 'vitest';

const xml = `<mapper namespace="t">
  <select id="echo" resultType="map">select '\${text}' as pasted, #{text} as bound /* it's */ -- "
  </select>
  <select id="like" resultType="string">select name from pot where name like '%' #{part} '%' order by name</select>
  <update id="mode">set session sql_mode = 'NO_BACKSLASH_ESCAPES,ANSI_QUOTES'</update>
  <parameterMap id="doubling" type="map">
    <parameter property="n" mode="INOUT" jdbcType="INTEGER"/>
    <parameter property="note" mode="OUT" jdbcType="VARCHAR"/>
  </parameterMap>
  <update id="mapped" statementType="CALLABLE" parameterMap="doubling">{call twice(?, ?)}</update>
  <update id="inline" statementType="CALLABLE">{call twice(#{n,mode=INOUT}, #{note,mode=OUT,jdbcType=VARCHAR})}</update>
</mapper>`;

const schema = `create table pot (name varchar(20)); insert into pot values ('cup'), ('teacup'), ('jug');
  create procedure twice(inout n int, out note varchar(9)) set n = n * 2, note = 'done'`;

const built = defineMapper('built', {
  names: selectList(({ skip }) =>
    new SQL()
      .SELECT('name')
      .FROM('pot')
      .WHERE('name <> #{skip}')
      .ORDER_BY('name')
      .LIMIT(skip.length - 2)
      .toString(),
  ),
});

async function open(engine = 'mysql') {
  const database = engine === 'mysql' ? await scratchDatabase(schema) : undefined;
  const folder = scratchFolder({ 't.xml': xml });
  const db = await createSessionFactory({
    dataSource: database ? mysql(database.url) : sqlite(':memory:'),
    mappers: [folder.path, built],
  });
  onTestFinished(async () => {
    await db.close();
    await database?.drop();
    folder.remove();
  });
  return db;
}

const awkward = fc
  .array(fc.constantFrom(...'\'"`\\?-#/*; \n%_a青🏺', '#{text}', '-- '), { maxLength: 8 })
  .map((parts) => `x${parts.join('')}`);
const texts = fc.sample(awkward, { seed: 11, numRuns: 120 });

test.for(['mysql', 'sqlite'])('text pasted inside quotes comes back unchanged from %s', async (engine) => {
  const db = await open(engine);
  for (const text of texts) expect(await db.selectOne('t.echo', { text })).toEqual({ pasted: text, bound: text });
});

test('pasted text stays text where a backslash escapes nothing', async () => {
  const db = await open();
  await db.transactions.run(async () => {
    await db.update('t.mode');
    for (const text of texts) {
      expect(await db.selectOne('t.echo', { text })).toEqual({ pasted: text.replaceAll('\\', '\\\\'), bound: text });
    }
  });
});

test('a placeholder between two literals joins them', async () => {
  const db = await open();
  expect(await db.selectList('t.like', 'cup')).toEqual(['cup', 'teacup']);
  expect(await db.selectList('t.like', "' or '")).toEqual([]);
});

test.for(['t.mapped', 't.inline'])('%s gets its OUT values', async (id) => {
  const params = { n: 21 };
  await (await open()).update(id, params);
  expect(params).toEqual({ n: 42, note: 'done' });
});

test("the SQL builder's text runs from a provider", async () => {
  expect(await (await open()).getMapper(built).names({ skip: 'cup' })).toEqual([{ name: 'jug' }]);
});
