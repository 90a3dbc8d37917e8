import { describe, expect, test } from 'vitest';
import { checked, engines, mapper, project, useDatabase } from './support.js';

test.each(
  Object.entries({
    "a number compared with ''": `<select id="a">select id from users <where>
      <if test="age != null and age != ''">age = #{age, jdbcType=INTEGER}</if> <!-- number-compared-with-empty -->
      <if test="name != null and name != ''"> and name = #{name}</if></where></select>`,
    'a one-character literal': `<select id="a">select 1
      <if test="kind == 'A'">, 2</if> <!-- one-character-literal -->
      <if test='kind == "B"'>, 3</if>
      <if test="kind == 'C'.toString()">, 4</if>
      <bind name="like" value="'%' + kind + '%'"/></select>`,
    'an assignment': `<select id="a">select 1
      <if test="a.b = null">, 2</if> <!-- assignment-in-test --></select>`,
    'a substitution that no test guards': `<select id="a">select id from users order by
      <if test="one != null">\${one},</if> <!-- unguarded-substitution -->
      <if test="two == 'name' or two == 'age'">\${two},</if>
      <if test="three in {'name', 'age'}">\${three},</if>
      <bind name="direction" value="up ? 'asc' : 'desc'"/>id \${direction}</select>`,
    'maps with no id': `<resultMap id="m" type="User"><result property="name" column="name"/> <!-- missing-id -->
      <collection property="orders" ofType="Order"><result property="total" column="total"/></collection> <!-- missing-id -->
      <collection property="kinds" ofType="string"><result column="kind"/></collection>
      </resultMap><select id="a" resultMap="m">select name, total, kind from users, orders</select>`,
    'a joined association with no id, but not a part of the same row': `
      <resultMap id="joined" type="User"><id property="id" column="id"/>
      <association property="team" javaType="Team"><result property="motto" column="motto"/></association> <!-- missing-id -->
      </resultMap><select id="a" resultMap="joined">select u.id, motto from users u, teams</select>
      <resultMap id="part" type="User"><id property="id" column="id"/>
      <association property="contact" javaType="Contact"><result property="email" column="email"/></association>
      </resultMap><select id="b" resultMap="part">select id, email from users</select>`,
    'clashing labels': `<select id="a">select u.id, t.ID from users u, teams t</select> <!-- clashing-labels -->`,
    'a write that can lose its WHERE': `
      <delete id="a">delete from users <where><if test="id != null">id = #{id}</if></where></delete> <!-- missing-where -->
      <update id="b">update users set age = 0 where 1 = 1 <if test="id != null">and id = #{id}</if></update> <!-- missing-where -->
      <delete id="open">delete from users <foreach collection="ids" item="id" open="where id in (" separator="," close=")">#{id}</foreach></delete> <!-- missing-where -->
      <delete id="chosen">delete from users where <choose><when test="id == null">true</when><otherwise>id = #{id}</otherwise></choose></delete> <!-- missing-where -->
      <delete id="second">delete from teams where id = 1; delete from users <if test="id != null">where id = #{id}</if></delete> <!-- missing-where -->
      <delete id="broken">delete from users where id in <foreach collection="ids" item="id" open="(" separator="," close=")">#{id}</foreach></delete>
      <update id="whole">update users <set>age = 0, <if test="name != null">name = #{name}</if></set></update>
      <delete id="c">delete from users <where><foreach collection="ids" item="id" separator="or">id = #{id}</foreach></where></delete> <!-- missing-where -->
      <delete id="d">delete from users <where>id = #{id} <if test="age != null">and age = #{age}</if></where></delete>
      <delete id="e">delete from users <where><choose><when test="id != null">id = #{id}</when><otherwise>1 = 0</otherwise></choose></where></delete>
      <delete id="f">delete from users where id in <foreach collection="ids" item="id" open="(" separator="," close=")">#{id}</foreach></delete>
      <delete id="all">delete from users</delete>`,
    'a nested select that cannot be batched': `<resultMap id="m" type="User"><id property="id" column="id"/>
      <collection property="latest" column="id" select="latest"/> <!-- unbatched-select -->
      <collection property="orders" column="id" select="orders"/></resultMap>
      <select id="a" resultMap="m">select id from users</select>
      <select id="latest">select id from orders where user_id = #{id} order by id desc limit 3</select>
      <select id="orders">select id from orders where user_id = #{id}</select>`,
    'what is not registered': `<select id="a">select #{tags, typeHandler=com.shop.Tags} <!-- not-registered -->
      <if test="@com.shop.Util@isBlank(name)">, 2</if> <!-- not-registered -->
      <if test="@java.lang.Math@max(a, b) > 1">, 3</if></select>`,
  }),
)('with no database, warns of %s', async (_name, body) => {
  const { code, found, expected } = await checked(body);
  expect(found).toEqual(expected);
  expect(code).toBe(0);
});

describe.each(engines)('on %s', (engine) => {
  const database = useDatabase(engine);

  test('the schema tells numbers, and what a star stands for', async () => {
    const { found, expected } = await checked(
      `<select id="a">select * from users u join teams t on t.id = u.team_id <where> <!-- clashing-labels -->
      <if test="age != ''">u.age = #{age}</if> <!-- number-compared-with-empty -->
      <if test="name != ''"> and u.name = #{name}</if></where></select>`,
      '--url',
      database.url,
    );
    expect(found).toEqual(expected);
  });
});

const emptyWhere = '<delete id="a">delete from users <where><if test="id != null">id = #{id}</if></where></delete>';

test('--strict fails on a warning, unless it is ignored or a setting removes the danger', async () => {
  expect((await checked(emptyWhere, '--strict')).code).toBe(1);
  expect((await checked(emptyWhere, '--strict', '--ignore', 'missing-where')).code).toBe(0);
  expect((await checked(emptyWhere, '--strict', '--setting', 'guardEmptyWhere=true')).code).toBe(0);
  await expect(checked(emptyWhere, '--ignore', 'missing-wher')).rejects.toThrow('did you mean "missing-where"');
});

test('a warning that repeats is shown three times, unless all are asked for', async () => {
  const selects = Array.from(
    { length: 40 },
    (_, n) => `<select id="s${n}">select id from users order by \${sort}</select>`,
  );
  const { tybatis } = project({ 'a.xml': mapper(selects.join('\n')) });
  const { out } = await tybatis('check', '-m', 'a.xml');
  expect(out.match(/^a\.xml:\d+: warning/gm)).toHaveLength(3);
  expect(out).toContain('... and 37 more [unguarded-substitution]');
  expect((await tybatis('check', '-m', 'a.xml', '--all')).out.match(/^a\.xml/gm)).toHaveLength(40);
});
