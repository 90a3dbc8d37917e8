import { createSessionFactory, defineMapper, selectOne } from 'tybatis';
import { sqlite } from 'tybatis/sqlite';
import { describe, expect, test } from 'vitest';
import { mapped, useLibrary } from '../support/library.js';

const open = useLibrary('sqlite');
const list = async (elements, typeAliases = {}) => (await open(elements, { typeAliases })).list();

describe('arguments with no name', () => {
  const titles = '<select id="titles" resultType="string">select title from book where author_id = #{id}</select>';
  const [id, select] = ['<idArg column="id"/>', '<arg column="id" javaType="list" select="titles"/>'];

  test.each([id + select, select + id])('a column keeps its name from a select keyed by it: %s', async (args) => {
    const rows = await list(titles + mapped(`<constructor>${args}</constructor>`, 'select 2 as id'));
    expect(rows).toEqual([{ id: 2, titles: ['Sun'] }]);
  });

  test('one result map under two prefixes goes by them', async () => {
    const port = '<resultMap id="port" type="Port"><id property="code" column="code"/></resultMap>';
    const args = '<arg resultMap="port" columnPrefix="from_"/><arg resultMap="port" columnPrefix="to_"/>';
    const rows = await list(port + mapped(`<constructor>${args}</constructor>`, "select 'A' from_code, 'B' to_code"));
    expect(rows).toEqual([{ from_port: { code: 'A' }, to_port: { code: 'B' } }]);
  });

  test('a name that is taken leaves the position', async () => {
    const args = '<arg column="n" javaType="int"/><arg column="n" javaType="string"/><arg column="a"/>';
    const rows = await list(
      mapped(`<constructor>${args}<arg name="a" column="b"/></constructor>`, 'select 1 n, 2 a, 3 b'),
    );
    expect(rows).toEqual([{ n: 1, arg1: '1', arg2: 2, a: 3 }]);
  });

  test.each([{ column: 'watts', one: { select: 'bulb' } }, { one: { resultMap: 'bulb' } }])(
    'in code, one can be %j',
    async (argument) => {
      class Lamp {
        constructor(id, bulb) {
          Object.assign(this, { id, bulb });
        }
      }
      const resultMap = { type: Lamp, constructorArgs: [{ column: 'id', id: true }, argument] };
      const lamps = defineMapper(
        'lamps',
        { first: selectOne('select 3 id, 40 watts', { resultMap }), bulb: selectOne('select #{watts} watts') },
        { resultMaps: { bulb: { autoMapping: false, results: [{ property: 'watts' }] } } },
      );
      await using db = await createSessionFactory({ dataSource: sqlite(':memory:'), mappers: [lamps] });
      expect(await db.getMapper(lamps).first()).toEqual(new Lamp(3, { watts: 40 }));
    },
  );
});

describe('a class that needs arguments, under a result map with no <constructor>', () => {
  class Row {
    extra = null;
    constructor(id, title) {
      Object.assign(this, { id, title });
    }
  }
  const extra = '<association property="extra" javaType="map"><result property="n" column="n"/></association>';

  test('gets them beside a join', async () => {
    const rows = await list(mapped(extra, "select 8 id, 'Ridge' title, 1 n"), { Row });
    expect(rows).toEqual([{ id: 8, title: 'Ridge', extra: { n: 1 } }]);
  });

  test('gets the columns that are mapped to its parameters, wherever they stand', async () => {
    const results = '<id property="id" column="k"/><result property="title" column="t"/>';
    const rows = await list(mapped(results, "select 'x' extra, null t, 8 k"), { Row });
    expect(rows).toEqual([{ id: 8, title: null, extra: 'x' }]);
  });

  test("is not given its parent's first columns when it is joined", async () => {
    const child = '<association property="child" javaType="Row"><result property="extra" column="e"/></association>';
    const rows = await list(mapped(`<id property="k" column="k"/>${child}`, 'select 1 k, 2 e', 'type="map"'), { Row });
    expect(rows).toEqual([{ k: 1, child: { extra: 2 } }]);
  });
});
