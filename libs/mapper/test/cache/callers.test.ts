import { AsyncLocalStorage } from 'node:async_hooks';
import { join } from 'node:path';
import { scratchFolder } from '@tybatis/testing';
import { createSessionFactory } from 'tybatis';
import { sqlite } from 'tybatis/sqlite';
import { describe, expect, it, onTestFinished } from 'vitest';

const farms = new AsyncLocalStorage<number>();
const ownFarm = {
  statement: ({ sql, values }, { id }) =>
    id === 'm.quotes' ? { sql: `${sql} and farm = ?`, values: [...values, farms.getStore()] } : undefined,
};

async function open(body, options = {}) {
  const folder = scratchFolder({
    'm.xml': `<mapper namespace="m">${body}<update id="create">
      create table quote (seed int, farm int, cents int); insert into quote values (1, 1, 100), (1, 2, 70), (2, 2, 5);
      create table oar as with recursive n(id) as (select 1 union all select id + 1 from n where id != 600) select id from n
    </update></mapper>`,
  });
  const sent = [];
  const db: any = await createSessionFactory({
    dataSource: sqlite(':memory:', { multipleStatements: true }),
    mappers: [join(folder.path, 'm.xml')],
    onStatement: ({ statement }) => sent.push(statement),
    ...options,
  });
  onTestFinished(() => db.close().finally(() => folder.remove()));
  await db.update('m.create');
  sent.length = 0;
  return { db, sent };
}

const seeds = ({ fetchType = 'eager', filter = '' } = {}) => `
  <resultMap id="shelf" type="Shelf"><id property="id" column="id"/>
    <collection property="seeds" column="id" select="seeds"/></resultMap>
  <resultMap id="seed" type="Seed"><id property="id" column="id"/>
    <collection property="quotes" column="id" select="quotes" fetchType="${fetchType}"/></resultMap>
  <select id="shelf" resultMap="shelf">select 1 as id</select>
  <select id="seeds" resultMap="seed">select 1 as id union all select 2</select>
  <select id="quotes" resultType="int">select cents from quote where seed = #{id} ${filter}</select>`;
const expected = { 1: [[100], []], 2: [[70], [5]] };
const quotesOf = (list) => Promise.all(list.map(({ quotes }) => quotes));
const readAs = (db, farm) => farms.run(farm, async () => quotesOf((await db.selectOne('m.shelf')).seeds));

describe.each([
  ['a plugin', seeds(), { plugins: [ownFarm] }],
  [
    'a static',
    seeds({ filter: 'and farm = ${@Farms@own()}' }),
    { statics: { Farms: { own: () => farms.getStore() } } },
  ],
])('a select two levels down that %s filters', (_, body, options) => {
  it('has an entry for each caller', async () => {
    const { db, sent } = await open(`<cache/>${body}`, options);
    const inTurn = async () => [await readAs(db, 1), await readAs(db, 2)];
    expect(await inTurn()).toEqual([expected[1], expected[2]]);
    sent.length = 0;
    expect([await inTurn(), sent]).toEqual([[expected[1], expected[2]], []]);
  });

  it('is not shared by callers that miss at once', async () => {
    const { db } = await open(`<cache/>${body}`, options);
    const callers = [1, 2, 2, 1];
    expect(await Promise.all(callers.map((farm) => readAs(db, farm)))).toEqual(callers.map((farm) => expected[farm]));
  });

  it('is repeated by a session only to the same caller', async () => {
    const { db } = await open(body, options);
    await db.transactions.run(async () => {
      const [first, again] = await farms.run(1, async () => [
        await db.selectOne('m.shelf'),
        await db.selectOne('m.shelf'),
      ]);
      expect(again).toBe(first);
      expect([await readAs(db, 2), await readAs(db, 1)]).toEqual([expected[2], expected[1]]);
    });
  });
});

describe('whoever reads it', () => {
  it('a lazy property loads as the caller that selected its object', async () => {
    const { db } = await open(seeds({ fetchType: 'lazy' }), { plugins: [ownFarm] });
    const select = (farm) => farms.run(farm, () => db.selectList('m.seeds'));
    const [first, second] = await db.transactions.run(async () => [await select(1), await select(2)]);
    expect(await farms.run(2, () => quotesOf(first))).toEqual(expected[1]);
    expect(await farms.run(1, () => quotesOf(second))).toEqual(expected[2]);
  });

  it.each([
    ['its caller', [], 2],
    ['its caller, through a plugin', [{ executor: (_, proceed) => proceed() }], 2],
    ['the caller that a plugin sets', [{ executor: (_, proceed) => farms.run(2, proceed) }], 3],
  ])('a cursor runs its nested selects as %s', async (_, around, opener) => {
    const { db } = await open(seeds(), { plugins: [...around, ownFarm] });
    const cursor = farms.run(opener, () => db.selectCursor('m.seeds'));
    const quotes = [];
    await farms.run(1, async () => {
      for await (const seed of cursor) quotes.push(seed.quotes);
    });
    expect(quotes).toEqual(expected[2]);
  });
});

it('keeps rows that all lead to each other once, and not once for each key', async () => {
  const { db, sent } = await open(`<cache/>
    <resultMap id="loan" type="Loan"><id property="id" column="id"/><association property="oar" column="id" select="oar"/></resultMap>
    <resultMap id="oar" type="Oar"><id property="id" column="id"/><association property="rack" column="rack_id" select="rack"/></resultMap>
    <resultMap id="rack" type="Rack"><id property="id" column="id"/><collection property="oars" column="id" select="inRack"/></resultMap>
    <select id="rack" resultMap="rack">select #{id} as id</select>
    <select id="loans" resultMap="loan" useCache="false">select id from oar</select>
    <select id="oar" resultMap="oar">select id, 1 as rack_id from oar where id = #{id}</select>
    <select id="inRack" resultMap="oar">select id, 1 as rack_id from oar</select>`);
  await db.selectList('m.loans');
  await db.selectList('m.loans');
  sent.length = 0;
  const loans = await db.selectList('m.loans');
  expect([sent, new Set(loans.map(({ oar }) => oar.rack)).size]).toEqual([['m.loans'], 1]);
});
