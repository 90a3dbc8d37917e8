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

test('a condition is left out only for undefined, null, empty text and an empty list', () => {
  const example = new Example();
  const group = example.or();
  const single = 'EqualTo NotEqualTo GreaterThan GreaterThanOrEqualTo LessThan LessThanOrEqualTo Like NotLike';
  for (const name of `${single} In NotIn Between NotBetween`.split(' ')) {
    for (const absent of [undefined, null, '']) group[`and${name}IfPresent`]('a', absent, absent);
  }
  group.andInIfPresent('a', []).andNotInIfPresent('a', new Set()).andConditionIfPresent(raw('a >'), null);
  expect(render(select(), example)).toEqual(['select * from t']);

  for (const name of single.split(' ')) group[`and${name}IfPresent`]('a', 0);
  group.andInIfPresent('b', [1]).andNotInIfPresent('b', [2]).andConditionIfPresent(raw('c ='), false);
  for (const [low, high] of [[1, 2], [1], [null, 2]]) {
    example.or().andBetweenIfPresent('d', low, high).andNotBetweenIfPresent('e', low, high);
  }
  expect(render(select(), example)[0]).toBe(
    'select * from t WHERE ( a = ? and a <> ? and a > ? and a >= ? and a < ? and a <= ? and a like ? and a not like ?' +
      ' and b in (?) and b not in (?) and c = ? ) or ( d between ? and ? and e not between ? and ? )' +
      ' or ( d >= ? and e < ? ) or ( d <= ? and e > ? )',
  );
});

test('XML gets nested groups multiplied out, or is stopped', () => {
  const example = new Example({ withTypeHandler: ['tags'] }).orderBy('createdAt', 'desc').orderBy('id');
  const group = example.or().andEqualTo('a', 1);
  group.andAny(
    (c) => c.andEqualTo('tags', ['x']),
    (c) => c.andEqualToIfPresent('gone', null),
    (c) =>
      c.andIsNull('b').andAny(
        (d) => d.andIsNull('c'),
        (d) => d.andIsNull('d'),
      ),
  );
  const xml = select(conditions('group.tagsCriteria', ',typeHandler=json'));
  const expected = [
    'select * from t WHERE ( a = ? and tags = ? ) or ( a = ? and b is null and c is null )' +
      ' or ( a = ? and b is null and d is null ) order by created_at desc, id asc',
    ...[1, '["x"]', 1, 1],
  ];
  expect(render(xml, example)).toEqual(expected);
  expect(render(xml, { ...example })).toEqual(expected);
  expect(() => render(xml, { oredCriteria: [group] })).toThrow(/andAny/);
  for (let count = 0; count < 10; count += 1)
    group.andAny(
      (c) => c.andIsNull('a'),
      (c) => c.andIsNull('b'),
    );
  expect(() => render(xml, example)).toThrow(/over 1000/);
});

test('orderBy takes only a property and a direction', () => {
  expect(() => new Example().orderBy('id; drop table t')).toThrow(/name of a property/);
  expect(() => new Example().orderBy('id', 'desc, (select 1)')).toThrow(/asc, desc/);
  expect(() => new Example().setOrderByClause('a').orderBy('id')).toThrow(/setOrderByClause/);
});
