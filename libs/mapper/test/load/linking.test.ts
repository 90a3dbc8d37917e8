import { describe, expect, test } from 'vitest';
import { faultsOf, link, mapper, sqlOf } from './mapper-files.js';

const defaultsOn = { 'org.apache.ibatis.parsing.PropertyParser.enable-default-value': true };

describe('variables', () => {
  test.for([
    ['${a} ${b}', { a: 'x' }, 'x param'],
    ['${a}', { a: '${b} #{b}' }, 'param ?'],
    ['${a}', { a: '${b}', b: 'variable' }, 'param'],
    ['<include refid="f"/>', { a: '${b}', b: 'variable' }, 'variable'],
    ['\\${b}', { b: 'variable' }, 'param'],
    ["'\\\\${b}'", {}, "'${b}'"],
    ['${a:x} ${c:y}', { a: 'set', ...defaultsOn }, 'set y'],
    ['${c?:y}', { ...defaultsOn, 'org.apache.ibatis.parsing.PropertyParser.default-value-separator': '?:' }, 'y'],
    ["${b != null ? 'x':'y'}", {}, 'x'],
    ['<trim prefix="${a}">1</trim>', { a: 'x' }, 'x 1'],
  ])('%s with %j', async ([sql, variables, expected]) => {
    const body = `<sql id="f">\${a}</sql><select id="s">${sql}</select>`;
    expect(await sqlOf(body, { variables }, 'm.s', { b: 'param' })).toBe(expected);
  });

  test('reach the attributes of statements and result maps', async () => {
    const linked = await link(
      `<resultMap id="r" type="R"><id property="a" column="\${p}a" jdbcType="\${unset}"/></resultMap>
       <select id="s" resultMap="\${map}" timeout="\${seconds}">1</select>`,
      { variables: { p: 'x_', map: 'r', seconds: 3 } },
    );
    expect(linked.statement('s')).toMatchObject({
      timeoutMs: 3000,
      resultMaps: [{ mappings: [{ column: 'x_a', jdbcType: undefined }] }],
    });
  });
});

test('a comment does not part a word, and CDATA does', async () => {
  expect(await sqlOf('<select id="s">a<!-- x -->b<![CDATA[c]]>d</select>')).toBe('ab c d');
});

test('a short id works while one namespace has it', async () => {
  const linked = await link({
    'a.xml': mapper('<select id="both">1</select><select id="x.a.only">1</select>', 'x.a'),
    'b.xml': mapper('<select id="both">1</select><select id="ora" databaseId="oracle">1</select>', 'x.b'),
  });
  expect(linked.statement('only').id).toBe('x.a.only');
  expect(() => linked.statement('both')).toThrow('ambiguous; give it with its namespace: x.a.both, x.b.both');
  expect(() => linked.statement('onyl')).toThrow('did you mean "only"?');
  expect(() => linked.statement('x.b.only')).toThrow('did you mean "x.a.only"?');
  expect(() => linked.statement('x.b.ora')).toThrow('written for the databaseId "oracle"');
  expect(() => linked.statement('y.find')).toThrow('no statement of the namespace "y" is among the factory\'s mappers');
  expect(() => linked.statement(undefined)).toThrow(expect.objectContaining({ code: 'UNKNOWN_STATEMENT' }));
});

test('settings give the defaults, and attributes win', async () => {
  const { statement } = await link(
    `<select id="plain" resultType="int">1</select>
     <select id="set" resultType="int" resultMap="a, m.b" resultSets="x,y" timeout="0" flushCache="TRUE" useCache="false"
       affectData="true" resultOrdered="true" statementType="CALLABLE" parameterMap="p" parameterType="P"
       fetchSize="-2147483648" resultSetType="FORWARD_ONLY" lang="raw">1</select>
     <insert id="keyed" keyProperty="a, b" keyColumn="x,y">1</insert>
     <insert id="unkeyed" keyProperty="a" useGeneratedKeys="false">1</insert>
     <update id="changed" keyProperty="a">1</update>
     <resultMap id="a" type="A"/><resultMap id="b" type="B"/>
     <parameterMap id="p" type="map"><parameter property="n" mode="OUT" jdbcType="DECIMAL" scale="2"/></parameterMap>`,
    { settings: { useGeneratedKeys: true, defaultStatementTimeout: 5 } },
  );
  expect(statement('plain')).toMatchObject({
    timeoutMs: 5000,
    useCache: true,
    flushCache: false,
    resultMaps: [{ type: 'int' }],
  });
  expect(statement('set')).toMatchObject({
    resultMaps: [{ id: 'm.a' }, { id: 'm.b' }],
    resultSets: ['x', 'y'],
    timeoutMs: undefined,
    flushCache: true,
    useCache: false,
    affectData: true,
    resultOrdered: true,
    statementType: 'CALLABLE',
    parameterMap: [{ property: 'n', mode: 'OUT', jdbcType: 'DECIMAL', numericScale: 2 }],
  });
  expect(statement('keyed')).toMatchObject({
    flushCache: true,
    generatedKeys: { properties: ['a', 'b'], columns: ['x', 'y'] },
  });
  expect([statement('unkeyed').generatedKeys, statement('changed').generatedKeys]).toEqual([undefined, undefined]);
});

test.for([
  ['mysql', 'BEFORE', 'own'],
  ['sqlite', 'AFTER', 'general'],
  [undefined, 'AFTER', 'general'],
])('the selectKey for the databaseId %s', async ([databaseId, order, text]) => {
  const { statement } = await link(
    `<insert id="s" useGeneratedKeys="true" keyProperty="id">
       <selectKey keyProperty="id" resultType="int">general</selectKey>
       <selectKey keyProperty="id" databaseId="mysql" order="BEFORE"><include refid="f"/></selectKey>
     </insert><sql id="f">own</sql>`,
    { databaseId },
  );
  expect(statement('s')).toMatchObject({
    generatedKeys: undefined,
    selectKey: { order, properties: ['id'], statement: { id: 'm.s!selectKey', useCache: false, body: [{ text }] } },
  });
});

describe('result maps', () => {
  const columnsOf = (mappings) => mappings.map(({ property, column }) => `${property}=${column}`);

  test('extends puts own mappings first, and inherits neither discriminator nor autoMapping', async () => {
    const { resultMaps } = await link({
      'a.xml': mapper(
        `<resultMap id="child" type="C" extends="z.parent"><result property="b" column="own"/></resultMap>
         <resultMap id="built" type="C" extends="child"><constructor><arg name="y" column="y"/></constructor></resultMap>`,
        'a',
      ),
      'z.xml': mapper(
        `<resultMap id="parent" type="P" autoMapping="true">
           <constructor><idArg name="x" column="x"/></constructor>
           <result property="b" column="b"/><association property="c" column="c" select="s"/>
           <discriminator column="k"><case value="1" resultMap="a.child"/></discriminator>
         </resultMap><select id="s">1</select>`,
        'z',
      ),
    });
    const child = resultMaps.get('a.child');
    expect(columnsOf([...child.constructorArgs, ...child.mappings])).toEqual(['x=x', 'b=own', 'c=c']);
    expect(child).toMatchObject({ type: 'C', autoMapping: undefined, discriminator: undefined });
    expect(child.mappings[1].statement.id).toBe('z.s');
    expect(columnsOf(resultMaps.get('a.built').constructorArgs)).toEqual(['y=y']);
    expect(resultMaps.get('z.parent').discriminator.cases.get('1')).toBe(child);
  });

  test('a case written in place has the type and the own mappings of the map around it', async () => {
    const { resultMaps } = await link(`<resultMap id="base" type="B"><id property="id" column="id"/></resultMap>
      <resultMap id="r" type="R" extends="base"><result property="a" column="a"/>
        <discriminator column="k"><case value=""><result property="b" column="b"/></case></discriminator>
      </resultMap>`);
    const inside = resultMaps.get('m.r').discriminator.cases.get('');
    expect([inside.type, ...columnsOf(inside.mappings)]).toEqual(['R', 'a=a', 'b=b']);
  });

  test('nested mappings keep their attributes', async () => {
    const { resultMaps } = await link(
      `<resultMap id="r" type="R">
         <association property="lazy" column="{a = x, b=y}" select="s"/>
         <association property="list" javaType="java.util.List" column="x" select="s" fetchType="eager"/>
         <collection property="joined" ofType="J" javaType="list" columnPrefix="j_" notNullColumn="a, b"/>
         <collection property="later" resultMap="r" resultSet="two" column="a,b" foreignColumn="c,d"/>
       </resultMap><select id="s">1</select>`,
      { settings: { lazyLoadingEnabled: true } },
    );
    expect(resultMaps.get('m.r').mappings).toMatchObject([
      { source: 'select', isCollection: false, isLazy: true, column: new Map(Object.entries({ a: 'x', b: 'y' })) },
      { source: 'select', isCollection: true, isLazy: false, column: 'x' },
      { source: 'join', resultMap: { type: 'J' }, columnPrefix: 'j_', notNullColumns: ['a', 'b'] },
      { source: 'resultSet', resultSet: 'two', columns: ['a', 'b'], foreignColumns: ['c', 'd'] },
    ]);
  });
});

describe('caches', () => {
  const select = '<select id="s">1</select>';
  const files = {
    'a.xml': mapper(`<cache-ref namespace="b"/>${select}`, 'a'),
    'b.xml': mapper(`<cache-ref namespace="c"/>${select}`, 'b'),
    'c.xml': mapper(select, 'c'),
    'c2.xml': mapper(
      `<cache type="x.Redis" eviction="fifo" flushInterval="60000" size="5" readOnly="true" blocking="false">
        <property name="host" value="x"/></cache>`,
      'c',
    ),
    'd.xml': mapper(`<cache-ref namespace="c"/><cache/>${select}`, 'd'),
    'e.xml': mapper(select, 'e'),
  };

  test('a cache-ref leads to the same cache, and an own cache wins', async () => {
    const { statements, statement } = await link(files);
    expect([...statements.values()].map(({ cache }) => cache?.namespace)).toEqual(['c', 'c', 'c', 'd', undefined]);
    expect(statement('a.s').cache).toBe(statement('c.s').cache);
    expect(statement('a.s').cache).toEqual({
      namespace: 'c',
      eviction: 'FIFO',
      flushInterval: 60000,
      size: 5,
      readOnly: true,
      blocking: false,
    });
  });

  test('cacheEnabled turns them all off', async () => {
    const { statements } = await link(files, { settings: { cacheEnabled: false } });
    expect([...statements.values()].filter(({ cache }) => cache)).toEqual([]);
  });

  test('a namespace has one cache', async () => {
    const faults = await faultsOf({
      ...files,
      'f.xml': mapper('<cache/>', 'c'),
      'g.xml': mapper('<cache-ref namespace="d"/>', 'a'),
    });
    expect(faults).toEqual([
      expect.stringContaining('f.xml:1 the namespace "c" already has a cache at'),
      'g.xml:1 the namespace "a" already uses the cache of "c"',
    ]);
  });
});
