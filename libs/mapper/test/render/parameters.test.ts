import { describe, expect, onTestFinished, test } from 'vitest';
import { compile, errorOf, render } from './render-script.js';

test('param1 is an ordinary key of an object, and also names a lone list', () => {
  expect(render('#{param1} #{arg0.a} <if test="param1 != null">!</if>', { a: 1 })).toEqual(['? ?', null, null]);
  expect(render('#{param1} #{param2}', { param1: null, param2: 2 })).toEqual(['? ?', null, 2]);
  expect(render('#{param1[1]} #{array[0]} #{collection[0]}', new Set([4, 5]))).toEqual(['? ? ?', 5, 4, 4]);
});

test('another name for a lone list is an error, not a dropped condition', () => {
  const error = errorOf(() => render('delete from t <if test="ids != null">where 0</if>', [1]));
  expect(error).toMatchObject({ code: 'INVALID_PARAMETER', reason: expect.stringContaining('pass { ids: [...] }') });
});

test('parameters that were not awaited are refused', () => {
  expect(errorOf(() => render('#{id}', Promise.resolve({ id: 1 }))).code).toBe('INVALID_PARAMETER');
});

test('_databaseId can be bound', () => {
  expect(render('#{_databaseId}', 5, { databaseId: 'mysql' })).toEqual(['?', 'mysql']);
});

test('an instance with a type handler is a lone value', () => {
  class Money {
    cents = 250;
  }
  const typeHandlers = { money: { javaType: Money, toSql: (money) => money.cents / 100, fromSql: () => new Money() } };
  expect(render('#{price} <if test="cents > 0">x</if>', new Money(), { typeHandlers })).toEqual(['? x', 2.5]);
});

test('a type handler applies, and a missing one fails only when it is reached', () => {
  const script = '#{tags,typeHandler=json} <if test="on">#{tags,typeHandler=com.acme.Gone}</if>';
  expect(render(script, { tags: ['a'] })).toEqual(['?', '["a"]']);
  expect(errorOf(() => render(script, { on: true })).code).toBe('NOT_REGISTERED');
});

test.for([
  ['#{a}', { a: [1] }, 'a list cannot be bound'],
  ['#{a}', { a: { b: 1 } }, 'an object cannot be bound'],
  ['#{a[2]}', { a: [1] }, 'the index 2 is outside a list of 1'],
  ['#{a.b}', { a: 5 }, 'a number has no property "b"'],
])('%s of %j is refused', ([script, params, reason]) => {
  expect(errorOf(() => render(script, params)).message).toContain(`test.it: ${script}: ${reason}`);
});

test('a polluted Object.prototype gives no parameters', () => {
  const run = compile(
    '#{polluted} <if test="polluted">x</if><foreach collection="rows" item="r">#{r.polluted}</foreach>',
  );
  run({ rows: [{}] });
  Object.defineProperty(Object.prototype, 'polluted', { value: 1, configurable: true });
  onTestFinished(() => void Reflect.deleteProperty(Object.prototype, 'polluted'));
  expect(run({ rows: [{}, { polluted: 2 }] })).toMatchObject({
    sql: expect.not.stringContaining('x'),
    values: [null, null, 2],
  });
});

describe('strictParameters', () => {
  const strict = { settings: { strictParameters: true } };

  test.for([
    ['#{userId}', { userID: 1 }, '"userId" is missing; did you mean "userID"?'],
    ['#{a.b}', { a: {} }, '"b" is missing'],
    ['#{a}', new Map(), '"a" is missing'],
    ['#{a}', undefined, '"a" is missing'],
    ['#{toString}', {}, '"toString" is missing'],
    ['<foreach collection="list" item="r">#{r.a}</foreach>', [{ a: 1 }, {}], '"a" is missing'],
  ])('refuses %s of %j', ([script, params, reason]) => {
    expect(errorOf(() => render(script, params, strict))).toMatchObject({
      code: 'INVALID_PARAMETER',
      reason: expect.stringContaining(reason),
    });
  });

  test('lets null values, bound names, lone values and tests pass', () => {
    const script = '<bind name="c" value="missing"/><if test="missing == null">#{a} #{a.b} #{b} #{c}</if>';
    expect(render(script, { a: null, b: undefined }, strict)).toEqual(['? ? ? ?', null, null, null, null]);
    expect(render('#{anything}', 0, strict)).toEqual(['?', 0]);
  });
});

test('OUT and INOUT parameters are listed by position', () => {
  const run = compile(
    'call p(<foreach collection="ids" item="id">#{id},</foreach> #{total,mode=OUT,jdbcType=INTEGER}, #{n,mode=INOUT})',
    { settings: { strictParameters: true } },
  );
  expect(run({ ids: [7, 8], n: 3 })).toMatchObject({
    values: [7, 8, null, 3],
    outputs: [
      { index: 2, mode: 'OUT', parameter: { property: 'total' } },
      { index: 3, mode: 'INOUT', parameter: { property: 'n' } },
    ],
  });
});

test('a parameterMap fills bare question marks', () => {
  const statement = { parameterMap: [{ property: 'a.b' }, { property: 'c', mode: 'OUT' }] };
  expect(compile('call p(?, ?)', { statement })({ a: { b: 1 } })).toMatchObject({
    sql: 'call p(?, ?)',
    values: [1, null],
    outputs: [{ index: 1 }],
  });
});

test('a dotted bind is what its placeholder gives, and hides the rest of that parameter from placeholders', () => {
  const script = `<if test="user.name != null"><bind name="user.name" value="user.name + '%'"/></if>
    #{user.name} #{user.id} \${user.id}`;
  const user = { name: 'A', id: 7 };
  expect(render(script, { user })).toEqual(['? ? 7', 'A%', null]);
  expect(user).toEqual({ name: 'A', id: 7 });
  expect(render(script, { user: { id: 7 } })).toEqual(['? ? 7', null, 7]);
});

test("a loop's item may have a dotted name", () => {
  const script = '<foreach collection="q.rows" item="q.row" separator=",">#{q.row.id} #{q.size}</foreach>';
  expect(render(script, { q: { rows: [{ id: 1 }, { id: 2 }], size: 9 } })).toEqual(['? ? , ? ?', 1, 9, 2, 9]);
});

test('a lone list is also reached through _parameter', () => {
  const script =
    '<if test="_parameter.collection != null"><foreach collection="_parameter.list" item="n">#{n}</foreach></if> #{_parameter.array[1]}';
  expect(render(script, [4, 5])).toEqual(['? ? ?', 4, 5, 5]);
});
