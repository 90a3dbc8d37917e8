import fc from 'fast-check';
import { describe, expect } from 'vitest';
import { chosen } from './rewrites/choices.js';
import { engines, useDatabase } from './rewrites/database.js';
import { SelectWriter, writeSelect } from './rewrites/selects.js';
import { columnNames, fillZoo, inZoo, withoutSpelling, zoos, zooSchema } from './rewrites/zoo.js';
import { compareTwins } from './twins.js';

const animals = '<collection property="animals" ofType="Animal"><id property="id" column="animal"/></collection>';
const byKey = `<id property="key" column="pk"/><result property="part" column="part"/>${animals}`;
const parentMaps = {
  byKey,
  byPair: `<id property="key" column="pk"/><id property="part" column="part"/>${animals}`,
  withoutId: `<result property="key" column="pk"/><result property="part" column="part"/>${animals}`,
  withoutProperty: `<id column="pk"/><result property="part" column="part"/>${animals}`,
  withoutKey: animals,
  discriminated: `${byKey}<discriminator javaType="int" column="part"><case value="1" resultMap="byKey"/>
    <case value="2" resultMap="byPair"/></discriminator>`,
  ordered: byKey,
};
const mapper = Object.entries(parentMaps).reduce(
  (xml, [id, mappings]) => `${xml}<resultMap id="${id}" type="Keeper">${mappings}</resultMap>
    <select id="${id}" resultMap="${id}" resultOrdered="${id === 'ordered'}">\${sql}</select>`,
  '<select id="flat" resultType="map">${sql}</select>',
);

function pagedSelects(engine) {
  return chosen((choose) => {
    const id = choose.of(['flat', 'byKey', 'flat', choose.of(Object.keys(parentMaps)), 'byKey']);
    const writer = new SelectWriter(choose, engine, id === 'flat' && !choose.oneIn(3) ? ['k'] : ['k', 'a']);
    const key = choose.either(
      () => 'k.kid',
      () => choose.of(['k.kid', 'k.ktag']),
      () => writer.column(columnNames, 'k'),
      () => choose.of(['kid', 'k.ktag', 'a.atag', 'k.kword', 'k.kid % 3', '#{n}']),
    );
    const part = choose.of(['k.knum', 'k.kid', 'a.anum']);
    const lead = id === 'flat' ? [] : [`${key}${choose.of([' as', ''])} pk`, `${part} as part`, 'a.aid as animal'];
    const from = writer.from(choose.oneIn(5) ? writer.condition() : '');
    const select = writeSelect(writer, { lead, from, where: choose.oneIn(2) ? writer.condition() : '' });
    return { id, ...select, page: 1 + choose.below(3), pageSize: 1 + choose.below(3) };
  });
}

/** Without ORDER BY, SQL leaves open which rows a LIMIT keeps. */
function comparable({ items, total }, { id, isSorted, mergesRows }) {
  if (!isSorted && id === 'flat') return { total, length: items.length };
  return { total, items: mergesRows ? withoutSpelling(items) : items };
}

describe.each(engines)('on %s', (engine) => {
  const database = useDatabase(engine, mapper, zooSchema(engine));
  const counts = { flat: { all: 0, rewritten: 0 }, joined: { all: 0, rewritten: 0 } };

  compareTwins('a page is a slice of the whole list', {
    cases: fc.record({
      zoo: zoos,
      selects: fc.array(pagedSelects(engine), { minLength: 1, maxLength: 12, size: 'max' }),
    }),
    quickRuns: 25,
    compare: ({ zoo, selects }, agree) =>
      database.inSession(zoo.mode, async (session) => {
        await fillZoo(session, zoo, engine);
        await database.keep(session);
        for (const select of selects) {
          const { id, page, pageSize } = select;
          const params = { sql: inZoo(select.sql, zoo, engine), n: 1 };
          const count = counts[id === 'flat' ? 'flat' : 'joined'];
          count.all += 1;
          database.sent = [];
          const { value: list } = await database.settledIn(session, session.selectList(`m.${id}`, params));
          if (!list) continue;
          const found = await session.selectPage(`m.${id}`, params, { page, pageSize });
          const slice = { items: list.slice((page - 1) * pageSize, page * pageSize), total: list.length };
          agree(comparable(found, select), comparable(slice, select), `${id}: ${params.sql}`);
          if (database.sent.at(-1).sql !== database.sent[0].sql) count.rewritten += 1;
        }
      }),
    afterwards() {
      expect(counts.flat.rewritten).toBeGreaterThan(counts.flat.all / 2);
      expect(counts.joined.rewritten).toBeGreaterThan(counts.joined.all / 8);
    },
  });
});
