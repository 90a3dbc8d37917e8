import { expect, test } from 'vitest';
import { Example } from '../../src/render/builders/example.js';
import { raw } from '../../src/model/raw.js';
import { errorOf, render } from '../render/render-script.js';

const conditions = (list, options = '') => `
  <foreach collection="${list}" item="c">
    <if test="c.noValue"> and \${c.condition} </if>
    <if test="c.singleValue"> and \${c.condition} #{c.value${options}} </if>
    <if test="c.betweenValue"> and \${c.condition} #{c.value} and #{c.secondValue} </if>
    <if test="c.listValue"> and \${c.condition} <foreach collection="c.value" item="v" open="(" separator="," close=")">#{v}</foreach></if>
  </foreach>`;

const select = (more = '') => `select <if test="distinct">distinct</if> * from t
  <where>
    <foreach collection="oredCriteria" item="group" separator=" or ">
      <if test="group.valid"><trim prefix="(" suffix=")" prefixOverrides="and">${conditions('group.criteria')}${more}</trim></if>
    </foreach>
  </where>
  <if test="orderByClause != null">order by \${orderByClause}</if>`;

test('every kind of criterion renders under the safe default', () => {
  const example = new Example({ columns: { order: '`order`' } })
    .setDistinct(true)
    .setOrderByClause('created_at desc, id');
  example
    .createCriteria()
    .andEqualTo('userId', 0)
    .andNotEqualTo('order', '')
    .andIsNull('a')
    .andIsNotNull('t.b')
    .andLike('c', "%'")
    .andNotLike('d', '_');
  example.or();
  example.or().andGreaterThan('a', 1).andGreaterThanOrEqualTo('a', 2).andLessThan('a', 3).andLessThanOrEqualTo('a', 4);
  example
    .or()
    .andIn('a', new Set([5, 6]))
    .andNotIn('a', [7])
    .andBetween('a', 8, 9)
    .andNotBetween('a', 10, 11)
    .andCondition(raw('length(c) >'), 12);
  expect(render(select(), example)).toEqual([
    'select distinct * from t WHERE ( user_id = ? and `order` <> ? and a is null and t.b is not null and c like ? and d not like ? )' +
      ' or ( a > ? and a >= ? and a < ? and a <= ? )' +
      ' or ( a in (?,?) and a not in (?) and a between ? and ? and a not between ? and ? and length(c) > ? ) order by created_at desc, id',
    0,
    '',
    "%'",
    '_',
    1,
    2,
    3,
    4,
    5,
    6,
    7,
    8,
    9,
    10,
    11,
    12,
  ]);
  expect(render(select(), example.clear())).toEqual(['select * from t']);
});

test('an empty list matches no row, or every row', () => {
  const example = new Example();
  example.or().andIn('a', []).andNotIn('b', []);
  expect(render(select(), example)).toEqual(['select * from t WHERE ( 1 = 0 and 1 = 1 )']);
});

test('only the first createCriteria joins the example', () => {
  const example = new Example();
  const [first, second] = [example.createCriteria(), example.createCriteria().andIsNull('a')];
  expect(example.oredCriteria).toEqual([first]);
  example.or(second);
  expect(example.oredCriteria).toEqual([first, second]);
});

test('a property with a type handler has its own list', () => {
  const example = new Example({ withTypeHandler: ['tags'] });
  example.or().andEqualTo('tags', ['a']);
  expect(render(select(conditions('group.tagsCriteria', ',typeHandler=json')), example)).toEqual([
    'select * from t WHERE ( tags = ? )',
    '["a"]',
  ]);
});

test("users' text becomes neither a column, a condition nor an order", () => {
  const criteria = new Example().or();
  const attempts = [
    () => criteria.andIsNull('1=1 or a'),
    () => criteria.andCondition('1=1' as any),
    () => criteria.andEqualTo('a', null),
    () => criteria.andIn('a', '1,2' as any),
  ];
  for (const attempt of attempts) expect(errorOf(attempt).code).toBe('INVALID_ARGUMENT');
  expect(criteria.valid).toBe(false);
  expect(errorOf(() => render(select(), new Example().setOrderByClause('sleep(1)'))).code).toBe('UNSAFE_SUBSTITUTION');
});
