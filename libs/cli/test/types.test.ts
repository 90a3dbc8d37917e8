import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compileErrors } from './compile.js';
import { engines, mapper, project, useDatabase } from './support.js';

const shop = mapper(`
  <resultMap id="team" type="Team"><id property="id" column="id"/><result property="name" column="name"/>
    <result property="motto" column="motto"/></resultMap>
  <resultMap id="graph" type="User"><id property="id" column="id"/>
    <association property="team" resultMap="team" columnPrefix="t_"/>
    <collection property="orders" ofType="Order"><id property="id" column="o_id"/><result property="total" column="total"/>
      <association property="buyer" resultMap="graph"/></collection></resultMap>
  <resultMap id="selected" type="User"><id property="id" column="id"/>
    <association property="team" column="team_id" select="team" fetchType="lazy"/>
    <collection property="totals" column="id" select="totals"/></resultMap>
  <resultMap id="order" type="Order"><id property="id" column="id"/><result property="kind" column="kind"/>
    <discriminator javaType="string" column="kind">
      <case value="car" resultType="Car"><result property="doorCount" column="doors"/></case>
      <case value="phone" resultType="Phone"><result property="serial" column="serial"/></case>
    </discriminator></resultMap>

  <select id="flat">select u.id, u.email, u.created_at, t.name from users u left join teams t on t.id = u.team_id where u.id = #{id}</select>
  <select id="right">select u.name as member, t.name from users u right join teams t on t.id = u.team_id</select>
  <select id="derived">with named as (select id, name from teams)
    select d.id, n.name from (select * from users) d left join named n on n.id = d.team_id</select>
  <select id="union">select id, name from users union all select id, motto from teams</select>
  <select id="graph" resultMap="graph">select u.id, t.id as t_id, t.name as t_name, t.motto as t_motto, o.id as o_id, o.total
    from users u left join teams t on t.id = u.team_id left join orders o on o.user_id = u.id</select>
  <select id="selected" resultMap="selected">select id, team_id from users</select>
  <select id="team" resultMap="team">select * from teams where id = #{id}</select>
  <select id="totals" resultType="decimal">select total from orders where user_id = #{id}</select>
  <select id="orders" resultMap="order" >select id, kind, doors, serial from orders</select>
  <select id="count" resultType="long">select count(*) from users</select>
  <select id="stats">select count(*) as users, max(age) as oldest from users</select>
  <select id="columns">select id<if test="withName">, name</if> from users</select>
  <select id="search"><bind name="like" value="'%' + text + '%'"/>select id from users where name like #{like}
    <if test="age != null">and age >= #{age}</if>
    <if test="range != null">and created_at between #{range.from} and #{range.to}</if>
    <if test="ids != null and ids.size() > 0">and id in <foreach collection="ids" item="id" open="(" separator="," close=")">#{id}</foreach></if>
    order by \${sort} limit #{limit}</select>
  <select id="pasted" resultType="map">select * from \${table}</select>
  <select id="picked" resultType="map">select id, \${column}, \${other} as other from users</select>
  <select id="example">select id from users <where><foreach collection="oredCriteria" item="group" separator="or">
    <foreach collection="group.criteria" item="one" separator="and">\${one.condition} #{one.value}</foreach></foreach></where></select>
  <insert id="add" useGeneratedKeys="true" keyProperty="id">insert into users (name, email) values (#{name}, #{email})</insert>
  <insert id="addAll">insert into teams (name, motto) values
    <foreach collection="list" item="team" separator=",">(#{team.name}, #{team.motto})</foreach></insert>
  <update id="mail">update users set email = #{email}, age = coalesce(#{age}, age) where id = #{id}</update>
  <update id="assign">update users <set><foreach collection="values" index="column" item="value" separator=",">
    \${column} = #{value}</foreach></set> where id = #{id}</update>`);

const usage = `
import { Example, type Lazy, type RawSql, type SessionFactory } from 'tybatis';
import type { Statements } from './statements.js';

type Result<Id extends keyof Statements> = Statements[Id]['result'];
type Params<Id extends keyof Statements> = Statements[Id]['params'];
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function same<A, B>(...proof: Same<A, B> extends true ? [] : [got: A]): void;
declare const db: SessionFactory<Statements>;
type Team = { id: number; name: string; motto: string | null };

same<Result<'shop.flat'>, { id: number; email: string | null; createdAt: Date; name: string | null }>();
same<Result<'shop.right'>, { member: string | null; name: string }>();
same<Result<'shop.derived'>, { id: number; name: string | null }>();
same<Result<'shop.union'>, { id: number; name: string | null }>();
same<Result<'shop.graph'>['team'], Team | null>();
same<Result<'shop.graph'>['orders'][number]['total'], string>();
same<Result<'shop.graph'>['orders'][number]['buyer'], Result<'shop.graph'>>();
same<Result<'shop.selected'>['team'], Lazy<Team | null>>();
same<Result<'shop.selected'>['totals'], string[]>();
same<Result<'shop.count'>, number>();
same<Result<'shop.stats'>, { users: number; oldest: number | null }>();
same<Result<'shop.columns'>, { id: number; name?: string }>();
same<Result<'shop.pasted'>, Record<string, unknown>>();
same<Result<'shop.picked'>, { id: number; other: unknown; [other: string]: unknown }>();

await db.selectList('shop.example', new Example<Team>());
same<Params<'shop.flat'>, { id: number } | number>();
same<Params<'shop.columns'>, { withName?: boolean } | boolean | undefined>();
same<Params<'shop.add'>, { name: string; email?: string | null; id?: number }>();
same<Params<'shop.mail'>, { email: string | null; age?: number | null; id: number }>();
same<Params<'shop.search'>, {
  text: string; age?: number | null; range?: { from: Date | string; to: Date | string } | null;
  ids?: readonly number[] | null; sort: string | number | RawSql; limit: number;
}>();

for (const order of await db.selectList('shop.orders')) {
  if (order.kind === 'car') same<typeof order.doorCount, number | null>();
  else if (order.kind === 'phone') same<typeof order.serial, number | string | null>();
  // @ts-expect-error an order of any other kind has no doors
  else void order.doorCount;
}

await db.insert('shop.addAll', [{ name: 'blue' }]);
await db.insert('shop.addAll', { list: [{ name: 'blue', motto: null }] });
await db.update('shop.assign', { id: 1, values: { age: 3 } });
// @ts-expect-error no such statement
await db.selectOne('shop.flta', 1);
// @ts-expect-error not a select
await db.selectList('shop.add', { name: 'a' });
// @ts-expect-error no such parameter
await db.selectOne('shop.flat', { id: 1, name: 'a' });
// @ts-expect-error the wrong type
await db.selectOne('shop.flat', { id: 'one' });
// @ts-expect-error no parameters
await db.selectOne('shop.flat');
// @ts-expect-error a column that is NOT NULL
await db.insert('shop.add', { name: null });
// @ts-expect-error the wrong item
await db.insert('shop.addAll', [{ motto: 'a' }]);
// @ts-expect-error no such property
void (await db.selectOne('shop.flat', 1))?.mail;
`;

describe.each(engines)('types on %s', (engine) => {
  const database = useDatabase(engine);
  const options = () => ['-m', 'shop.xml', '-u', database.url, '--setting', 'mapUnderscoreToCamelCase=true'];

  test('make a wrong id, parameter or property a compile error', async () => {
    const { tybatis, path } = project({ 'shop.xml': shop, 'usage.ts': usage, 'package.json': '{ "type": "module" }' });
    expect(await tybatis('types', ...options(), '--out', 'statements.ts')).toMatchObject({ err: '', code: 0 });
    expect(compileErrors(path('usage.ts'), path('statements.ts'))).toEqual([]);
  });

  test('--check passes on what was written, also with CRLF, and fails once the mapper changes', async () => {
    const { tybatis, path } = project({ 'shop.xml': shop });
    const check = () => tybatis('types', ...options(), '--out', 'src/types.ts', '--check');
    expect(await check()).toMatchObject({ code: 1, out: expect.stringContaining('src/types.ts is missing') });
    await tybatis('types', ...options(), '--out', 'src/types.ts');
    const written = readFileSync(path('src/types.ts'), 'utf8');
    expect((await tybatis('types', ...options())).out).toBe(written);
    writeFileSync(path('src/types.ts'), written.replaceAll('\n', '\r\n'));
    expect((await check()).code).toBe(0);
    writeFileSync(path('shop.xml'), shop.replace('u.email, ', ''));
    expect(await check()).toMatchObject({ code: 1, out: expect.stringContaining('out of date') });
    expect(readFileSync(path('src/types.ts'), 'utf8')).toContain('email: string | null;\r\n  createdAt');
  });

  test('are not written for SQL that the server refuses', async () => {
    const { tybatis } = project({ 'shop.xml': mapper('<select id="a">select nope from users</select>') });
    expect(await tybatis('types', ...options())).toMatchObject({
      code: 1,
      out: '',
      err: expect.stringMatching(/^shop\.xml:1: error: unknown column/),
    });
  });

  test('follow the setting bigint, and the types given for handlers', async () => {
    const { tybatis } = project({
      'shop.xml':
        mapper(`<resultMap id="m" type="Order"><id property="id" column="id"/><result property="serial" column="serial"/>
        <result property="tags" column="kind" typeHandler="json"/></resultMap>
        <select id="a" resultMap="m">select id, serial, kind from orders</select>`),
      'tybatis.config.json': JSON.stringify({
        mappers: 'shop.xml',
        url: database.url,
        settings: { bigint: 'bigint' },
        handlerTypes: { json: 'string[]' },
      }),
    });
    expect((await tybatis('types')).out).toContain('  serial: bigint | null;\n  tags: string[];\n');
  });
});

describe('types on MariaDB alone', () => {
  const database = useDatabase(
    'mariadb',
    `create table pets (id int primary key, kind enum('cat', 'it''s') not null, lives int)`,
  );

  test('an ENUM is its values, and a discriminator that names them all has no other case', async () => {
    const { tybatis } = project({
      'a.xml':
        mapper(`<resultMap id="m" type="Pet"><id property="id" column="id"/><discriminator javaType="string" column="kind">
        <case value="cat" resultType="Cat"/><case value="it's" resultType="Other"/></discriminator></resultMap>
        <select id="a" resultMap="m">select id, kind from pets where kind = #{kind}</select>`),
    });
    const { out } = await tybatis('types', '-m', 'a.xml', '-u', database.url);
    expect(out).toContain("kind: 'cat' | 'it\\'s';");
    expect(out).toContain(
      "ShopAResult = {\n  id: number;\n  kind: 'cat';\n} | {\n  id: number;\n  kind: 'it\\'s';\n};",
    );
  });
});

describe('on SQLite', () => {
  const database = useDatabase('sqlite');

  test('a bound value that may be the result is not taken for the kind beside it', async () => {
    const { tybatis } = project({
      'm.xml': mapper('<select id="q">select coalesce(#{n}, name) as x from users</select>'),
    });
    expect((await tybatis('types', '--mappers', 'm.xml', '--url', database.url)).out).toContain('x: unknown');
  });
});
