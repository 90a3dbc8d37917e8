import { rowFilter } from 'tybatis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { engines, mapper, project, useDatabase } from './support.js';

const schema = `create table app_note (id SERIAL_KEY, tenant_id int not null, body varchar(40) not null, author varchar(9) not null);
  create table app_word (id SERIAL_KEY)`;

function projectWith(url, plugins, body) {
  globalThis.configuredPlugins = plugins;
  onTestFinished(() => void delete globalThis.configuredPlugins);
  const config = `export default { url: ${JSON.stringify(url)}, mappers: ['shop.xml'], plugins: globalThis.configuredPlugins }`;
  return project({ 'tybatis.config.mjs': config, 'shop.xml': mapper(body) });
}

const noCaller = () => {
  throw new Error('no caller');
};
const tenants = rowFilter({ column: 'tenant_id', value: noCaller });

describe.each(engines)('on %s', (engine) => {
  const database = useDatabase(engine, schema);
  const body = `<select id="fine">select body from app_note <where><if test="id != null">id = #{id}</if></where></select>
    <insert id="unnamed">insert into app_note values (1, 2, 'a', 'b')</insert>
    <update id="moves">update app_note set body = 'a' <if test="up">, tenant_id = tenant_id + 1</if></update>
    <select id="lacks">select id from app_word</select>`;

  test('check lists what a row filter refuses, and a covered table without its column', async () => {
    const { tybatis } = projectWith(database.url, [tenants], body);
    const { findings } = JSON.parse((await tybatis('check', '--json')).out);
    expect(findings.map(({ statement, severity, rule }) => `${statement} ${severity} ${rule}`)).toEqual([
      'shop.unnamed warning row-filter',
      'shop.moves warning row-filter',
      'shop.lacks error unknown-column',
    ]);
    const offline = await tybatis('check', '--offline');
    expect(offline.out).toContain('shop.unnamed: the row filter on tenant_id refuses it: it does not name the columns');
    expect(offline.code).toBe(0);
  });

  test('check and types see the SQL and the parameters that plugins give', async () => {
    const prefix = { statement: ({ sql, values }) => ({ sql: sql.replace('PREFIX_', 'app_'), values }) };
    const author = { parameters: (params) => ({ ...params, author: 'me' }) };
    const { tybatis } = projectWith(
      database.url,
      [{ parameters: noCaller, statement: noCaller }, prefix, author, tenants],
      `<select id="one" resultType="map">select body from PREFIX_note where id = #{id}</select>
      <insert id="add">insert into PREFIX_note (tenant_id, body, author) values (#{tenantId}, #{body}, #{author})</insert>`,
    );
    expect(await tybatis('check', '--strict')).toMatchObject({ code: 0 });
    const types = (await tybatis('types')).out.replaceAll(/\s+/g, ' ');
    expect(types).toContain('ShopOneResult = { body: string; }');
    expect(types).toMatch(/ShopOneParams = \{ id: number/);
    expect(types).toMatch(/ShopAddParams = \{ tenantId\?: number[^;]*; body: string; author\?: string; \}/);
  });
});
