import fc from 'fast-check';
import { describe, expect } from 'vitest';
import { chosen } from './rewrites/choices.js';
import { engines, useDatabase } from './rewrites/database.js';
import { SelectWriter, writeSelect } from './rewrites/selects.js';
import { columnNames, fillZoo, inZoo, withoutSpelling, zoos, zooSchema } from './rewrites/zoo.js';
import { compareTwins } from './twins.js';

// The child's SQL travels in its parent's rows. A select that may change data is never batched, and so is the twin.
const mapper = Object.entries({ batched: false, alone: true })
  .map(
    ([id, affectData]) => `
      <resultMap id="${id}" type="Keeper">
        <id property="id" column="kid"/>
        <collection property="rows" column="{key=first,other=second,n=n,sql=child}" select="${id}Child"/>
      </resultMap>
      <select id="${id}" resultMap="${id}">\${parents}</select>
      <select id="${id}Child" resultType="map" affectData="${affectData}">\${sql}</select>`,
  )
  .join('');

const nullSafeEquals = { mysql: '<=>', postgres: 'is not distinct from', sqlite: 'is' };

function nestedSelects(engine) {
  return chosen((choose) => {
    const writer = new SelectWriter(choose, engine, choose.oneIn(3) ? ['a', 'k'] : ['a']);
    const type = choose.oneIn(2) ? choose.of(columnNames) : 'id';
    const keyType = choose.oneIn(5) ? choose.of(columnNames) : type;
    const column = type === 'id' ? choose.of(['a.keeper', 'keeper']) : writer.column([type], 'a');
    const keyed = choose.oneIn(2)
      ? choose.either(
          () => `#{key} = ${column}`,
          () => `${column} = #{key} and ${writer.column(['num'], 'a')} = #{other}`,
          () => `(${column} = #{key} or ${writer.column(['num'], 'a')} = #{other})`,
          () => `${column} ${choose.of(['>', '<>', 'like', nullSafeEquals[engine]])} #{key}`,
          () => `${column} in (#{key}, #{other})`,
          () => `not ${column} = #{key}`,
          () => `a.aid in (select s.aid from ANIMAL s where s.anum = #{other}) and ${column} = #{key}`,
        )
      : `${column} = #{key}`;
    const isInJoin = writer.tables.length > 1 && choose.oneIn(3);
    const filters = [...(isInJoin ? [] : [keyed]), ...choose.list(0, 1, () => writer.condition())];
    const where = (choose.oneIn(2) ? filters.reverse() : filters).join(' and ');
    const select = writeSelect(writer, { from: writer.from(isInJoin ? keyed : ''), where });
    return { ...select, key: `k${keyType}` };
  });
}

function comparable(outcome, { isSorted, mergesRows }) {
  const keepers = outcome.value?.map(({ rows }) => (mergesRows ? withoutSpelling(rows) : rows));
  return outcome.code ?? keepers.map((rows) => (isSorted ? rows : rows.map((row) => fc.stringify(row)).sort()));
}

describe.each(engines)('on %s', (engine) => {
  const database = useDatabase(engine, mapper, zooSchema(engine));
  const counts = { withSeveralKeys: 0, batched: 0 };

  compareTwins('batched nested selects give what one query for each key does', {
    cases: fc.record({
      zoo: zoos,
      selects: fc.array(nestedSelects(engine), { minLength: 1, maxLength: 10, size: 'max' }),
    }),
    quickRuns: 20,
    compare: ({ zoo, selects }, agree) =>
      database.inSession(zoo.mode, async (session) => {
        await fillZoo(session, zoo, engine);
        await database.keep(session);
        for (const select of selects) {
          const child = inZoo(select.sql, zoo, engine);
          const items = `kid, ${select.key} as \`first\`, knum as \`second\`, 2 as n, #{child} as child`;
          const params = { child, parents: inZoo(`select ${items} from KEEPER order by kid`, zoo, engine) };
          database.sent = [];
          const alone = await database.settledIn(session, session.selectList('m.alone', params));
          const keyCount = database.sent.length - 1;
          database.sent = [];
          const batched = await database.settledIn(session, session.selectList('m.batched', params));
          agree(comparable(batched, select), comparable(alone, select), `${child} for ${select.key}`);
          if (keyCount < 3) continue;
          counts.withSeveralKeys += 1;
          if (!alone.code && database.sent.length - 1 < keyCount) counts.batched += 1;
        }
      }),
    afterwards: () => expect(counts.batched).toBeGreaterThan(counts.withSeveralKeys / 5),
  });
});
