import { expect, test } from 'vitest';
import { errorOf, render } from './render-script.js';

const guarded = { settings: { guardEmptyWhere: true } };
const [none, one] = [{ ids: [] }, { id: 1, ids: [1] }];
const when = (text) => `<if test="id != null">${text}</if>`;
const each = (open, close = ')') =>
  `<foreach collection="ids" item="i" open="${open}" separator="," close="${close}">#{i}</foreach>`;
const filter = when('and id = #{id}');

test.for([
  `delete from t <where>${filter}</where>`,
  `/* hint */ UPDATE t set a = 1 <trim prefix="where" prefixOverrides="and">${filter}</trim>`,
  `delete from t ${when(`<where>${filter}</where>`)}`,
  `delete from t ${when('where id = #{id}')} order by id limit 5`,
  `delete from t ${each('where id in (')}`,
  `delete from t where id in ${each('(')}`,
  `delete from t where ${each('id in (')}`,
  `delete from t where id not in (${each('', '')})`,
  ...['1=1', '1', 'true', '(1 = 1)', "'a' = 'a'", '2 > 1', 'not false', '1 = 1 and 0 = 0', 't.id = t.id'].map(
    (always) => `update t set a = 1 where ${always} ${filter}`,
  ),
  `delete from t where 1 = 1 -- note\n ${filter} returning id`,
  `delete from t where a = 1 or (1 = 1 ${filter})`,
  `delete from t <where> and 1 = 1 ${filter}</where>`,
  `delete from t <where><trim prefix="(" suffix=")">${filter} 1 = 1</trim></where> limit 1`,
  `delete from t where 1 = 1 <trim prefix="and (" suffix=")">${when('id = #{id}')}</trim>`,
  `delete from t <trim prefixOverrides="and">${when('where id = #{id}')}</trim>`,
  'delete from t <choose><when test="id != null">where id = #{id}</when></choose>',
  'delete from t where <choose><when test="id == null">1 = 1</when><otherwise>id = #{id}</otherwise></choose>',
  `update t <set>a = (select max(a) from u <where>b = 1</where>),</set> ${when('where id = #{id}')}`,
  `delete from t where id in (select id from u <where>${filter}</where>)`,
  `delete from t where id in (select id from u where 1 = 1 ${filter})`,
  `update t join (select id from u ${when('where id = #{id}')}) v on t.id = v.id set a = 1`,
  `with u as (select 1 from v where a = 1) delete from t where true ${filter}`,
  `with u as (select id from v where true ${filter}) delete from t where id in (select id from u)`,
  `update u set a = 1 <where>b = 2</where>; delete from t ${when('where id = #{id}')}; select 1 from t where a = 1`,
  `delete from t ${when('${id}')}`,
])('refuses %s', (script) => {
  expect(errorOf(() => render(script, none, guarded))).toMatchObject({ code: 'EMPTY_WHERE', statement: 'test.it' });
  expect(render(script, one, guarded)).toEqual(render(script, one));
  expect(() => render(script, none)).not.toThrow();
});

test.for([
  `select * from t <where>${filter}</where> for update`,
  `insert into u select * from t <where>${filter}</where>`,
  'delete from t',
  `delete from t where 1 = 1 ${when('limit 5')}`,
  `update t <set>a = 1, ${when('b = #{id},')}</set>`,
  `update t <set>a = 1, ${when('b = (select 1 from u where id = #{id}),')}</set> <where>1 = 1</where>`,
  `delete from t where a = 1 ${filter}`,
  `delete from t where 1 = 1 ${filter} and a between 1 and 2`,
  `delete from t where "a" = 1 ${filter}`,
  `delete from t where 1 = 0 ${each('or id in (')}`,
  'delete from t where <choose><when test="id != null">id = #{id}</when><otherwise>false</otherwise></choose>',
  `update t set a = (select count(*) from u where 1 = 1 ${filter}) where b = 1`,
  `delete from t where exists (select 1 from u where u.id = t.id ${filter})`,
  `delete from log; delete from t where a = 1 ${filter}`,
  `delete from log ${when('; delete from t where id = #{id}')}`,
  `select 1 from t <where>${filter}</where>; delete from t where a = 1`,
])('lets %s pass', (script) => {
  expect(render(script, none, guarded)).toEqual(render(script, none));
});

test('names the tag that gave nothing', () => {
  expect(() => render(`delete from t ${each('where id in (')}`, none, guarded)).toThrow(
    'this DELETE has no filter left without the text of its <foreach>',
  );
});
