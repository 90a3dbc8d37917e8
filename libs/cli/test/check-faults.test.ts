import { describe, expect, test } from 'vitest';
import { checked, engines, mapper, project, useDatabase } from './support.js';

describe.each(engines)('check on %s', (engine) => {
  const database = useDatabase(engine);

  test.each(
    Object.entries({
      'an unknown table': `<select id="a">select id
        from user <!-- unknown-table -->
        where id = #{id}</select>`,
      'every unknown column': `<select id="a">select id,
        nmae, <!-- unknown-column -->
        u.emial <!-- unknown-column -->
        from users u
        where u.aeg = 1 <!-- unknown-column --></select>`,
      'the branch at fault': `<select id="a">select id from users <where>
        <if test="a != null">and name = #{a}</if>
        <if test="b != null">
          and age > 0
          and emial = #{b} <!-- unknown-column -->
        </if>
        <if test="c != null">and age = = #{c}</if> <!-- syntax -->
        </where></select>`,
      'each arm of a choose': `<select id="a">select id from users order by <choose>
        <when test="sort == 'name'">name</when>
        <when test="sort == 'mail'">mail</when> <!-- unknown-column -->
        <otherwise>idd</otherwise> <!-- unknown-column -->
        </choose></select>`,
      'a branch nested in others and in a loop': `<select id="a">select id from users <where><if test="f != null">
        <foreach collection="f.items" item="item" separator=" or "><choose>
          <when test="item.kind == 1">age = #{item.value}</when>
          <when test="item.kind == 2 and deep">nope = #{item.value}</when> <!-- unknown-column -->
        </choose></foreach></if></where></select>`,
      'a name that is right on another line': `<select id="a">select (select max(total) from orders) as most
        from users <where>
        <if test="a != null">total > #{a}</if> <!-- unknown-column -->
        </where></select>`,
      'a comma that only the next line shows to be wrong': `<select id="a">select id
        <if test="withName">, name,</if> <!-- syntax -->
        from users</select>`,
      'a missing separator': `<select id="a">select id from users where id in
        <foreach collection="ids" item="id" open="(" close=")">#{id}</foreach> <!-- syntax --></select>`,
      'a missing comma between branches': `<update id="a">update users <set>
        <if test="a != null"> name = #{a} </if>
        <if test="b != null"> email = #{b} </if> <!-- syntax -->
        </set> where id = #{id}</update>`,
      'a fault beside a set whose branches are all optional': `<update id="a">update users <set>
        <if test="a != null">name = #{a},</if>
        <if test="b != null">mail = #{b},</if> <!-- unknown-column -->
        </set> where id = #{id}</update>`,
      'a fragment, once': `<sql id="columns">id,
        nick</sql> <!-- unknown-column -->
        <select id="a">select <include refid="columns"/> from users</select>
        <select id="b">select <include refid="columns"/> from users where id = 1</select>`,
      'a selectKey': `<insert id="a"><selectKey keyProperty="id" order="BEFORE" resultType="int">
        select max(idd) from teams</selectKey> <!-- unknown-column -->
        insert into teams (id, name) values (#{id}, #{name})</insert>`,
      'the column of an insert': `<insert id="a">insert into teams (name,
        moto) <!-- unknown-column -->
        values (#{name}, #{motto})</insert>`,
      'a column beside a pasted sort order': `<select id="a">select nope from users <!-- unknown-column -->
        order by \${sort} \${direction}</select> <!-- unguarded-substitution --><!-- unguarded-substitution -->`,
      'a placeholder in quotes': `<select id="a">select id from users
        where name like '%#{name}%'</select> <!-- quoted-placeholder -->`,
      'a result column that no query returns': `<resultMap id="user" type="User"><id property="id" column="id"/>
        <result property="name" column="name"/>
        <result property="email" column="e_mail"/> <!-- result-column -->
        <association property="team" columnPrefix="team_"><id property="id" column="id"/></association> <!-- result-column -->
        </resultMap>
        <select id="a" resultMap="user">select id, email from users</select>
        <select id="b" resultMap="user">select id<if test="full">, name</if> from users</select>`,
      'a result column beside a fault in the query': `<resultMap id="user" type="User"><id property="id" column="id"/>
        <result property="name" column="nmae"/></resultMap> <!-- result-column -->
        <select id="a" resultMap="user">select id, name from users where nope = 1</select> <!-- unknown-column -->`,
      "a discriminator's column": `<resultMap id="order" type="Order"><id property="id" column="id"/> <!-- result-column -->
        <discriminator javaType="string" column="kind"><case value="car" resultType="Car"/></discriminator></resultMap>
        <select id="a" resultMap="order">select id from orders</select>`,
    }),
  )('points at %s', async (_name, body) => {
    const { code, found, expected } = await checked(body, '--url', database.url);
    expect(found.toSorted()).toEqual(expected.toSorted());
    expect(code).toBe(1);
  });

  test.each(
    Object.entries({
      'tests on one value': `<select id="a">select id from
        <if test="kind == 'team'">teams</if><if test="kind == 'user'">users</if>
        <where><if test="id != null">id = #{id}</if></where>
        <if test="up == 1">order by id</if><if test="up == 2">order by id desc</if></select>`,
      'a test and its opposite': `<select id="a">select id from users
        <if test="name != null and name != ''">where name = #{name}</if>
        <if test="name == null or name == ''">where age > 0</if>
        <if test="asc">order by id</if><if test="!asc">order by name</if>
        <if test="n > 10">limit 10</if><if test="n &lt;= 10">limit #{n}</if></select>`,
      'sizes and owners': `<select id="a">select id from users where
        <if test="f != null and f.ids != null and f.ids.size() > 0">id in
          <foreach collection="f.ids" item="id" open="(" separator="," close=")">#{id}</foreach></if>
        <if test="f == null or f.ids == null or f.ids.isEmpty()">1 = 0</if></select>`,
      'a join and its columns under one test': `<select id="a">select u.id<if test="team != null">, t.name</if> from users u
        <if test="team != null">join teams t on t.id = u.team_id</if>
        <where><if test="team != null">t.name = #{team}</if></where></select>`,
      'a selective insert': `<insert id="a">insert into users
        <trim prefix="(" suffix=")" suffixOverrides=","><if test="a != null">name,</if><if test="b != null">age,</if></trim>
        <trim prefix="values (" suffix=")" suffixOverrides=","><if test="a != null">#{a},</if><if test="b != null">#{b},</if></trim>
        </insert>`,
      'separators written by hand': `<select id="a">select id from users where id in (
        <foreach collection="ids" item="id" index="i">#{id}<if test="i &lt; ids.size() - 1">,</if></foreach>) or age in (
        <foreach collection="ages" item="age" index="i"><if test="i != 0">,</if>#{age}</foreach>)</select>`,
      'a choose with no otherwise': `<select id="a">select id from users order by
        <choose><when test="byName">name</when><when test="byAge">age</when></choose></select>`,
      'a test through a bind': `<select id="a"><bind name="isNamed" value="name != null"/>select id from users
        <if test="isNamed">where name = #{name}</if><if test="name == null">where age = 0</if></select>`,
      "the application's own helpers": `<update id="a">
        <if test="@Util@isEquals(mode, 'lock')">update users set age = 0</if>
        <if test="@Util@isEquals(mode, 'open')">update users set age = 1</if>
        <if test="@Util@isEmpty(name)">where id = #{id}</if><if test="@Util@isNotEmpty(name)">where name = #{name}</if></update>`,
      'a case that the query has no rows of': `<resultMap id="m" type="Order"><id property="id" column="id"/>
        <discriminator javaType="string" column="kind"><case value="car" resultMap="car"/></discriminator></resultMap>
        <resultMap id="car" type="Car"><discriminator javaType="int" column="doors"><case value="2" resultType="Coupe"/></discriminator></resultMap>
        <select id="a" resultMap="m">select id, kind from orders where kind = 'phone'</select>`,
      'pasted names': `<resultMap id="m" type="Row"><id property="id" column="any"/></resultMap>
        <select id="a" resultMap="m">select x.any from \${table} x where x.other = #{id}</select>
        <select id="b">select id from log_\${month}</select>
        <select id="c">select t.name from users u \${joins} where \${column} = #{value} \${scope}</select>
        <update id="d">update users set \${column} = #{value} where id = #{id}</update>
        <select id="e">\${sql}</select>`,
      'a table that the mapper creates': `<update id="a">create temporary table if not exists picked (id int)</update>
        <select id="b">select id from picked</select>`,
      'a branch for another database': `<select id="a">select id from users
        <if test="_databaseId == 'oracle'">where rownum &lt; nope</if></select>`,
      'several statements': `<update id="a"><foreach collection="list" item="user" separator=";">
        update users set name = #{user.name} where id = #{user.id}</foreach></update>`,
    }),
  )('finds nothing wrong with %s', async (_name, body) => {
    const { messages, code } = await checked(
      body,
      '--url',
      database.url,
      '--ignore',
      'unguarded-substitution',
      '--ignore',
      'not-registered',
    );
    expect(messages).toEqual([]);
    expect(code).toBe(0);
  });

  test('warns of SQL that breaks only when a branch is left out', async () => {
    const { code, found, expected } = await checked(
      `<select id="a">select u.id from users u <if test="joined">join teams t on t.id = u.team_id</if>
      <if test="team != null">where t.name = #{team}</if> <!-- optional-branch --></select>`,
      '--url',
      database.url,
    );
    expect([code, found]).toEqual([0, expected]);
  });

  test('names the statements that it could not check', async () => {
    const { report } = await checked('<select id="a">select * from ${table}</select>', '--url', database.url);
    expect(report.unchecked).toEqual(['shop.a']);
  });

  test('prints file:line with a suggestion, and runs nothing', async () => {
    const { tybatis } = project({
      'mappers/shop.xml': mapper(`<delete id="clear">delete from orders</delete>
        <select id="count" resultType="int">select count(*) from orders</select>
        <select id="a">select emial from users</select>`),
    });
    const options = ['--mappers', 'mappers/*.xml', '--url', database.url];
    expect(await tybatis('check', ...options)).toEqual({
      code: 1,
      err: '',
      out:
        'mappers/shop.xml:3: error: a: unknown column "emial"; did you mean "email"? [unknown-column]\n' +
        '3 statements, prepared in 3 variants: 1 error, 0 warnings.\n',
    });
    expect(JSON.parse((await tybatis('run', 'count', ...options)).out)).toEqual([1]);
  });

  test('prepares a number of variants that grows with the branches, not with their combinations', async () => {
    const branches = Array.from({ length: 60 }, (_, n) => `<if test="p${n} != null"> and age != ${n}</if>`);
    const { tybatis } = project({
      'a.xml': mapper(`<select id="a">select id from users <where>${branches.join('')}</where></select>`),
    });
    expect((await tybatis('check', '-m', 'a.xml', '-u', database.url)).out).toContain(
      'prepared in 62 variants: 0 errors',
    );
  });
});

describe('check on MariaDB alone', () => {
  const database = useDatabase(
    'mariadb',
    'create procedure tally(in n int, out total int) begin select n as id; set total = n; end',
  );

  test('accepts procedures, whose columns it cannot know', async () => {
    const { messages } = await checked(
      `<resultMap id="m" type="Row"><id property="id" column="id"/></resultMap>
      <select id="a" statementType="CALLABLE" resultMap="m">{call tally(#{n}, #{total, mode=OUT, jdbcType=INTEGER})}</select>
      <select id="b" resultMap="m">call tally(#{n}, @total)</select>
      <select id="c">select 'a' like '%' #{text} '%' as found</select>`,
      '--url',
      database.url,
    );
    expect(messages).toEqual([]);
  });

  test('says once that the URL names no database', async () => {
    const { tybatis } = project({ 'a.xml': mapper('<select id="a">select id from users</select>') });
    const result = await tybatis('check', '-m', 'a.xml', '-u', database.url.replace(/\/\w+$/, ''));
    expect(result).toEqual({ code: 1, out: '', err: 'error: the URL names no database\n' });
  });
});

test('reports every fault that stops the mappers from loading', async () => {
  const { code, found, expected } = await checked(`
    <select id="a" resultMap="nope">select 1</select> <!-- invalid-mapper -->
    <select id="b">select <include refid="gone"/></select> <!-- invalid-mapper -->`);
  expect([code, found]).toEqual([1, expected]);
});

test('has the server check the rest of mappers that do not load', async () => {
  const { code, found, expected } = await checked(
    `
    <sql id="columns">1, <include refid="gone"/></sql> <!-- invalid-mapper -->
    <select id="a">select <include refid="columns"/></select>
    <select id="b">select <include refid="columns"/></select>
    <select id="c" resultMap="nope"> <!-- invalid-mapper -->
      select nmae</select> <!-- unknown-column -->
    <select id="d">select 1 from nowhere</select> <!-- unknown-table -->`,
    '--url',
    'sqlite::memory:',
  );
  expect([code, found]).toEqual([1, expected]);
});

test('reports a broken expression, and goes on to the other statements', async () => {
  const { code, found, expected } = await checked(`
    <select id="a">select 1 <if test="a ==">, 2</if></select> <!-- invalid-mapper -->
    <select id="b">select 1 <if test="a = 1">, 2</if></select> <!-- assignment-in-test -->`);
  expect([code, found]).toEqual([1, expected]);
});
