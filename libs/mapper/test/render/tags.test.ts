import { describe, expect, test } from 'vitest';
import { compile, errorOf, render } from './render-script.js';

describe('foreach', () => {
  test('placeholders in open, separator, close and a prefix keep their order', () => {
    const script =
      '<trim prefix="#{p}" suffix="#{s}"><foreach collection="ids" item="id" open="#{o}" separator="#{x}" close="#{c}"><if test="id > 0">#{id}</if></foreach></trim>';
    expect(render(script, { ids: [0, 1, 0, 2], p: 'p', s: 's', o: 'o', x: 'x', c: 'c' }).slice(1)).toEqual([
      'p',
      'o',
      1,
      'x',
      2,
      'c',
      's',
    ]);
  });

  test('nullable comes from the attribute, else from the setting', () => {
    const settings = { nullableOnForEach: true };
    expect(render('a <foreach collection="ids">b</foreach>', {}, { settings })).toEqual(['a']);
    const error = errorOf(() => render('\n<foreach collection="ids" nullable="false">b</foreach>', {}, { settings }));
    expect(error).toMatchObject({ code: 'INVALID_PARAMETER', statement: 'test.it', line: 2 });
  });

  test.for([['1,2'], [5], [new Date(0)], [Promise.resolve([])]])('%s is no collection', ([ids]) => {
    expect(errorOf(() => render('<foreach collection="ids">b</foreach>', { ids })).message).toContain(
      'not a list or a map',
    );
  });

  test('any iterable is looped', () => {
    const script = '<foreach collection="ids" item="id" separator=",">#{id}</foreach>';
    expect(render(script, { ids: new Map([['a', 1]]).values() })).toEqual(['?', 1]);
    expect(render(script, { ids: new Int32Array([4, 5]) })).toEqual(['? , ?', 4, 5]);
  });

  test('pieces inside a where are joined with no space, as in MyBatis', () => {
    expect(
      render('<where><if test="true">a</if><foreach collection="{1, 2}" separator="or">b</foreach></where>'),
    ).toEqual(['WHERE aborb']);
  });

  test('an inner loop takes its names from tests, but not from placeholders', () => {
    const script =
      '<foreach collection="rows" item="it"><foreach collection="it.tags" item="it">#{it}</foreach>#{it.id}<if test="it == null">gone</if></foreach>';
    expect(render(script, { rows: [{ id: 1, tags: ['a'] }] })).toEqual(['? ? gone', 'a', 1]);
  });

  test('a loop of plain text reads every kind of item as a loop with tags does', () => {
    class Row {
      get a() {
        return 'getter';
      }
      getB() {
        return 'method';
      }
    }
    const odd = '"\\];x=1//\u2028`';
    const kinds = [
      { a: 1, b: new Date(0), [`k${odd}`]: 'odd' },
      {},
      null,
      undefined,
      new Row(),
      new Map([
        ['a', 2],
        ['size', 3],
      ]),
      { a: () => 1, b: Buffer.from('x') },
      Object.create(null),
    ];
    const rows = Array.from({ length: 20 }, () => kinds).flat();
    const body = `#{r.a} #{r.b,javaType=string} #{r.size} #{r.constructor} #{r.__proto__} #{r.k${odd}} #{i} #{other}`;
    const loop = (inside) =>
      render(`#{other} <foreach collection="rows" item="r" index="i" separator=",">${inside}</foreach> #{other}`, {
        rows,
        other: 'o',
      });
    expect(loop(body)).toStrictEqual(loop(`<if test="true">${body}</if>`));
    expect(loop(body).slice(2, 10)).toEqual([1, new Date(0), null, null, null, 'odd', 0, 'o']);
  });

  test('a bad value in a long list names its placeholder', () => {
    const rows = Array.from({ length: 500 }, (_, id) => ({ id, n: id === 321 ? NaN : 1 }));
    const error = errorOf(() => render('<foreach collection="list" item="r">#{r.id}, #{r.n}</foreach>', rows));
    expect(error).toMatchObject({ code: 'INVALID_PARAMETER', reason: '#{r.n}: NaN cannot be bound' });
  });
});

describe('bind', () => {
  test('in a loop each placeholder gets its own value, and the name outlives the loop', () => {
    const script =
      '<foreach collection="list" item="p"><bind name="like" value="p + \'%\'"/>#{like}</foreach> #{like} ${like.length()}';
    expect(render(script, ['a', 'bc'])).toEqual(['? ? ? 3', 'a%', 'bc%', 'bc%']);
  });

  test('a value can be gathered over a loop', () => {
    const script =
      '<bind name="sum" value="0"/><foreach collection="list" item="n"><bind name="sum" value="sum + n"/></foreach>#{sum}';
    expect(render(script, [1, 2, 3])).toEqual(['?', 6]);
  });

  test('outside a loop the last value reaches every placeholder, as in MyBatis', () => {
    expect(render('#{a} <bind name="a" value="a + 1"/> #{a} <bind name="a" value="a + 1"/>', { a: 1 })).toEqual([
      '? ?',
      3,
      3,
    ]);
  });

  test('nothing is kept between calls, or written to the parameters', () => {
    const run = compile('<if test="on"><bind name="a" value="1"/></if>#{a}');
    expect(run(Object.freeze({ on: true })).values).toEqual([1]);
    expect(run({ on: false }).values).toEqual([null]);
  });
});

test('a fault in a branch fails only the calls that take it', () => {
  const run = compile(
    'select 1<if test="n == 1">\n<if test="a b">x</if></if><if test="n == 2">#{a,bad=1}</if><if test="n == 3">${+}</if>',
  );
  expect(run({ n: 0 }).sql).toBe('select 1');
  for (const n of [1, 2, 3])
    expect(errorOf(() => run({ n }))).toMatchObject({ code: 'INVALID_MAPPER', statement: 'test.it', line: 2 });
});

test('line breaks stay, unless shrinkWhitespacesInSql is on', () => {
  const script = ' select 1 -- one\n  <if test="true">,\t2</if> ';
  expect(compile(script)({}).sql).toBe('select 1 -- one\n   ,\t2');
  expect(compile(script, { settings: { shrinkWhitespacesInSql: true } })({}).sql).toBe('select 1 -- one , 2');
});

describe('a provider', () => {
  test('may give text or a script', () => {
    const provider = ({ ids }) =>
      ids ? '<script>in <foreach collection="ids" item="id">#{id}</foreach></script>' : 'a < #{a}';
    expect(render(provider, { ids: [1, 2] })).toEqual(['in ? ?', 1, 2]);
    expect(render(provider, { a: 3 })).toEqual(['a < ?', 3]);
  });

  test.for([[() => undefined], [() => '<script><if></script>'], [() => '#{}']])(
    'that gives no SQL names the statement',
    ([provider]) => {
      expect(errorOf(() => render(provider))).toMatchObject({ code: 'INVALID_MAPPER', statement: 'test.it' });
    },
  );
});
