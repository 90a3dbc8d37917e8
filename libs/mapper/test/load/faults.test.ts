import { createSessionFactory } from 'tybatis';
import { expect, test } from 'vitest';
import { recordingLogger } from '../support/bank.js';
import { brief, faultsOf, folderWith, link, mapper, refusalOf } from './mapper-files.js';

test('all faults of all files come at once, with file, line and the nearest name', async () => {
  const error = await refusalOf(
    link({
      'a.xml': mapper(
        `<resultMap id="order" type="Order">
          <result property="id" colum="id"/>
          <collection property="items" column="id" select="itemsOff"/>
        </resultMap>
        <sql id="columns">id</sql>
        <select id="itemsOf" resultMap="ordr">select <include refid="colums"/> <iff test="a">x</iff></select>
        <select id="all" resultMap="order" useCache="ture">select <if test="a ==">1</if></select>`,
        'a',
      ),
      'b.xml': mapper('\n<delete id="d">delete <include refid="columns"/></delete>', 'b'),
    }),
  );
  expect(error.faults.map(brief)).toEqual([
    'a.xml:2 <result> has no attribute "colum"; did you mean "column"?',
    'a.xml:2 the mapping of "id" needs a column',
    'a.xml:3 there is no statement "a.itemsOff"; did you mean "a.itemsOf"?',
    'a.xml:6 <select> cannot hold <iff>; did you mean "if"?',
    'a.xml:6 there is no <sql> fragment "a.colums"; did you mean "a.columns"?',
    'a.xml:6 there is no result map "a.ordr"; did you mean "a.order"?',
    'a.xml:7 useCache of <select> must be true or false, not "ture"; did you mean "true"?',
    expect.stringMatching(/^a.xml:7 .*"a =="/),
    'b.xml:2 there is no <sql> fragment "b.columns"; did you mean "a.columns"?',
  ]);
  expect(error.message).toMatch(/^9 faults in the mappers:\n.*a\.xml:2: /);
  expect(error.message).toContain('b.xml:2: b.d: there is no');
  expect(error).toMatchObject({ file: expect.stringMatching(/a\.xml$/), line: 2 });
});

const inMap = (mapping) => `<resultMap id="r" type="R">${mapping}</resultMap>`;

test.for([
  ['<select>1</select>', '<select> needs the attribute "id"'],
  ['<select id="a.b">1</select>', 'the id "a.b" must not contain a dot'],
  ['<select id="s">1</select><update id="m.s">2</update>', 'the statement "m.s" is already defined at '],
  ['<sql id="f"/><sql id="f"/>', 'the <sql> fragment "m.f" is already defined'],
  [inMap('') + inMap(''), 'the result map "m.r" is already defined'],
  ['<select id="s" timeout="soon">1</select>', 'timeout of <select> must be a whole number, not "soon"'],
  ['<select id="s" timeout="9999999999">1</select>', 'timeout must be a number of seconds'],
  ['<select id="s" parameterMap="p">1</select>', 'there is no parameter map "m.p"'],
  ['<select id="s" __proto__="x">1</select>', '<select> has no attribute "__proto__"'],
  ['<toString/>', '<mapper> cannot hold <toString>'],
  ['stray', '<mapper> cannot hold text'],
  ['<select id="s"><when test="a"/></select>', '<select> cannot hold <when>'],
  ['<select id="s"><if>1</if></select>', '<if> needs the attribute "test"'],
  ['<select id="s"><choose><otherwise/><otherwise/></choose></select>', '<choose> can hold only one <otherwise>'],
  ['<select id="s">#{a,jdbcType=VARCHR}</select>', 'did you mean "VARCHAR"?'],
  [
    '<sql id="f"><include refid="g"><property name="a" value="1"/><property name="a" value="2"/></include></sql>',
    '<include> sets the property "a" twice',
  ],
  [
    '<insert id="s"><selectKey keyProperty="a">1</selectKey><selectKey keyProperty="a">2</selectKey></insert>',
    'only one <selectKey> for each databaseId',
  ],
  [
    '<sql id="f" databaseId="oracle"/><select id="s"><include refid="f"/></select>',
    'the <sql> fragment "m.f" is written for the databaseId "oracle", and none is set',
  ],
  [inMap('<id property="a" column="a" jdbcType="INT"/>'), 'must be a known jdbcType, not "INT"'],
  [inMap('<association property="a" column="a" select="s" resultMap="r"/>'), 'cannot have both select and resultMap'],
  [inMap('<association property="a" column="{x=a,y}" select="s"/>'), 'needs a column or {parameter=column, ...}'],
  [inMap('<collection property="a" resultSet="b" column="a,b" foreignColumn="a"/>'), 'as many columns'],
  ['<resultMap id="r" type="R" extends="q"/>', 'there is no result map "m.q"'],
  ['<resultMap id="a" extends="b"/><resultMap id="b" extends="a"/>', 'in a cycle: m.a -> m.b -> m.a'],
  ['<cache eviction="LFU"/>', 'eviction of <cache> must be LRU or FIFO or SOFT or WEAK, not "LFU"'],
  ['<cache-ref namespace="m"/>', 'the namespace "m" has no cache'],
  ['<select id="s">a < 1</select>', 'a "<" in text must be written &lt;'],
  ['<select id="s">a <> 1</select>', 'a "<" in text must be written &lt;'],
  ['<select id="s">a <b and c</select>', 'a "<" in text must be written &lt;'],
  ['<select id="s"><if test="a < 1"/></select>', 'a "<" in an attribute must be written &lt;'],
  ['<select id="s"><if test="a && b"/></select>', 'a "&" must be written &amp;'],
  ['<select id="s"><if test="a">1</select>', 'Missing end tag for element if: found </select>'],
  ['<select id="s">&nbsp;</select>', "Named entity isn't defined: &nbsp;"],
])('%s', async ([body, expected]) => {
  expect(await faultsOf(body)).toEqual([expect.stringContaining(expected)]);
});

test.for([
  ['', 'the file is empty'],
  ['<mapper/>', '<mapper> needs the attribute "namespace"'],
  ['<sqlMap namespace="old"/>', 'the root element must be <mapper>, not <sqlMap>'],
])('the file "%s" is no mapper', async ([content, expected]) => {
  expect(await faultsOf({ 'm.xml': content })).toEqual([expect.stringContaining(expected)]);
});

test('a fault in a fragment is told once, at the fragment', async () => {
  const uses = ['a', 'b'].map((id) => `\n<select id="${id}"><include refid="f"/></select>`).join('');
  expect(await faultsOf(`<sql id="f"><include refid="gone"/></sql>${uses}`)).toEqual([
    'm.xml:1 there is no <sql> fragment "m.gone"',
  ]);
});

test('references into a file that is not well-formed are not blamed', async () => {
  const faults = await faultsOf({
    'a.xml': mapper('<cache/>\n<sql id="f">a < b</sql>', 'a'),
    'b.xml': mapper('<cache-ref namespace="a"/><select id="s" resultMap="gone"><include refid="a.f"/></select>', 'b'),
  });
  expect(faults).toEqual([expect.stringMatching(/^a.xml:2 the XML/), 'b.xml:1 there is no result map "b.gone"']);
});

test('what MyBatis only meets when a call reaches it is logged, and fails then', async () => {
  const logger = recordingLogger();
  const folder = folderWith(`<select id="s">select 1 <if test="deep"><if test="a ==">2</if></if></select>
    <resultMap id="unused" type="R"><association property="a" resultMap="gone"/></resultMap>
    <select id="v" lang="velocity">select 1</select>`);
  await using db = await createSessionFactory({ mappers: [folder], logger });
  expect(logger.lines).toMatchObject([{ level: 'warn', faults: [{ line: 1 }, { line: 2 }, { line: 3 }] }]);
  expect(db.render('m.s', {}).sql).toBe('select 1');
  expect(() => db.render('m.s', { deep: true })).toThrow('"a =="');
});

test('a character that only looks like a space is logged, unless it is quoted', async () => {
  const { toleratedFaults } = await link(
    `<select id="s">select '\u00a0' -- \u3000\n<where>\n#{a}\u00a0and b</where></select>`,
    { logger: recordingLogger() },
  );
  expect(toleratedFaults.map(brief)).toEqual([expect.stringContaining('m.xml:3 the SQL has the character U+00A0')]);
});

test('a dangling reference in a map that a statement leads to stops loading', async () => {
  const faults = await faultsOf(`<select id="s" resultMap="a">1</select>
    <resultMap id="b"><collection property="c"><association property="d" resultMap="gone"/></collection></resultMap>
    <resultMap id="a" extends="b"/>`);
  expect(faults).toEqual(['m.xml:2 there is no result map "m.gone"']);
});
