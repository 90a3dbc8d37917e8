import { describe, expect, test } from 'vitest';
import { engines, mapper, project, useDatabase } from './support.js';

const files = {
  'shop.xml': mapper(`
    <resultMap id="user" type="User"><id property="id" column="id"/>
      <association property="team" column="team_id" select="team" fetchType="lazy"/></resultMap>
    <resultMap id="team" type="Team"><id property="id" column="id"/>
      <collection property="users" column="id" select="members" fetchType="lazy"/></resultMap>
    <select id="team" resultMap="team">select id from teams where id = #{id}</select>
    <select id="members" resultMap="user">select id, team_id from users where team_id = #{id}</select>
    <select id="search">
      select name, created_at from users
      <where>
        <if test="since != null">created_at > #{since}</if>
        <if test="name != null">and name in (#{name}, 'a  b')</if>
      </where>
    </select>
    <select id="bySerial">select serial from orders where serial = #{serial}</select>
    <select id="pasted" resultType="int">select \${sql}</select>
    <update id="rename">update users set name = #{name} where id = #{id}</update>`),
  'params.json': Buffer.from('\uFEFF{ "name": "ann" }', 'utf16le'),
};

describe.each(engines)('run on %s', (engine) => {
  const database = useDatabase(engine);
  const attempt = (...args: string[]) =>
    project(files).tybatis('run', ...args, '--mappers', 'shop.xml', '--url', database.url);
  const run = async (...args: string[]) => {
    const { out, err } = await attempt(...args);
    return err || JSON.parse(out);
  };
  const ann = { name: 'ann', created_at: '2024-05-01T12:00:00.000Z' };

  test('prints the rows, or the only one', async () => {
    expect(await run('shop.search', '--params', '{"name":"ann"}')).toEqual([ann]);
    expect(await run('search', '--params', '@params.json', '--one')).toEqual(ann);
  });

  test('takes what JSON cannot say', async () => {
    expect(await run('search', '-p', '{"since":{"$date":"2024-05-02T00:00:00Z"}}')).toMatchObject([{ name: 'bob' }]);
    expect(await run('bySerial', '-p', '9007199254740993')).toEqual([{ serial: '9007199254740993' }]);
    expect(await run('pasted', '-p', '{"sql":{"$raw":"abs(-2)"}}')).toEqual([2]);
  });

  test('loads lazy properties, and ends a cycle', async () => {
    expect(await run('team', '-p', '1', '--one')).toEqual({ id: 1, users: [{ id: 1, team: '[circular]' }] });
  });

  test('commits a write, unless told to roll it back', async () => {
    expect(await run('rename', '-p', '{"id":2,"name":"cy"}', '--rollback')).toBe(1);
    expect(await run('search', '-p', '"cy"')).toEqual([]);
    expect(await run('rename', '-p', '{"id":2,"name":"cy"}')).toBe(1);
    expect(await run('search', '-p', '{"name":"cy"}')).toHaveLength(1);
  });

  test('fails in one line that names the statement and its place', async () => {
    const { code, out, err } = await attempt('rename', '-p', '{"id":2,"name":"ann"}');
    expect([code, out]).toEqual([1, '']);
    expect(err).toMatch(/^shop\.xml:17: error: shop\.rename: .*(Duplicate|UNIQUE).*\n$/);
  });
});

describe('render', () => {
  const render = (...args: string[]) => project(files).tybatis('render', ...args, '-m', 'shop.xml');

  test('shows the SQL and the values', async () => {
    const { out } = await render('search', '-p', '{"name":"ann"}');
    expect(out).toBe(`select name, created_at from users\nWHERE name in (?, 'a  b')\n-- values: ["ann"]\n`);
    expect(JSON.parse((await render('bySerial', '-p', '{"$bytes":"00ff"}', '--json')).out)).toEqual({
      sql: 'select serial from orders where serial = ?',
      values: [{ $bytes: '00ff' }],
    });
  });

  test.each([
    [['shop.serch'], 'did you mean "shop.search"?'],
    [['search', '-p', '{name: 1}'], '--params is not valid JSON at line 1'],
    [['search', '-p', '{"since":{"$date":"01/02/2024"}}'], '$date that cannot be read'],
    [['search', '-p', '{"since":{"$date":"2023-04-31"}}'], '$date that cannot be read'],
    [['search', '-p', '{"since":{"$date":"2023-04-30T25:00:00Z"}}'], '$date that cannot be read'],
    [['search', '-p', `${'['.repeat(200)}${']'.repeat(200)}`], 'more than 100 levels'],
  ])('refuses %j', async (args, message) => {
    expect(await render(...args)).toEqual({ code: 1, out: '', err: expect.stringContaining(message) });
  });
});
