import { describe, expect, test } from 'vitest';
import { raw } from '../../src/model/raw.js';
import { errorOf, render } from '../render/render-script.js';
import { evaluate } from './evaluate.js';

const params = {
  n: 6,
  half: 1.5,
  digits: '3',
  wide: '9007199254740993',
  word: 'kiln',
  day: new Date(0),
  list: [3, 1, 2],
  pots: [
    { name: 'cup', size: 1 },
    { name: 'jug', size: 5 },
    { name: 'vase', size: 9 },
  ],
  range: { lt: 4, in: 2 },
  sql: raw(''),
};

test.for([
  ['n & 3', 2],
  ['n band 4 == 4', 0],
  ['(n band 4) == 4', true],
  ['n | 1', 7],
  ['n bor 1', 7],
  ['n ^ 3', 5],
  ['n xor 3', 5],
  ['~n', -7],
  ['1 << 40', 2 ** 40],
  ['n shl 1', 12],
  ['-8 >> 1', -4],
  ['n shr 1', 3],
  ['-1 >>> 28', 15],
  ['n ushr 2', 1],
  ['(1 << 40 | 1) & (1 << 40)', 2 ** 40],
  ['0x1F + 010 + 2L + 3H', 44],
  ['1e2 + .5 + 1.5f + 2d + 1.', 105],
  ['n>1.5and n<7', true],
  ['7 / 2', 3],
  ['7 / 2.0', 3.5],
  ['half * 2 / 4', 0.75],
  ['"" + half * 2', '3.0'],
  ['"" + (digits - 1)', '2.0'],
  ['digits + 1', '31'],
  ['digits * digits', 9],
  ['7.5 % 2', 1],
  ['-half', -1.5],
  ['+n', 6],
  ['true + 1', 2],
  ['missing - 1', -1],
  ['9007199254740991 + 2', 9007199254740993n],
  ['wide == 9007199254740993L', true],
  ['wide == 9007199254740992L', false],
  ['missing or word', 'kiln'],
  ['word and n', 'kiln'],
  ['n and word', 'kiln'],
  ['n > 9 ? 1 : n > 5 ? 2 : 3', 2],
  ['"1" in {1, 2}', true],
  ['null in {1, null}', true],
  ['n in missing', false],
  ['4 in range', true],
  ['n not in list', true],
  ['word in "kiln"', true],
  ['#{"a": 1, "b": n}["b"]', 6],
  ['#{true}.size()', 1],
  ['#@java.util.TreeMap@{1: "x"}[1]', 'x'],
  ['new int[]{4, 5}[1]', 5],
  ['list == {3, 1, 2}', true],
  ['list == {1, 2, 3}', false],
  ['range == #{"in": 2, "lt": 4}', true],
  ['list[^] + list[|] * 10 + list[$] * 100', 213],
  ['list[*]', [3, 1, 2]],
  ['range.lt + range.in', 6],
  ['list["size"]', 3],
  ['pots.{name}', ['cup', 'jug', 'vase']],
  ['pots.{? size > 1}.{name}', ['jug', 'vase']],
  ['pots.{^ size > 1}[0].name', 'jug'],
  ['pots.{$ size > 1}[0].name', 'vase'],
  ['pots.{^ size > 10}', []],
  ['list.{#this * 2}', [6, 2, 4]],
  ['pots.{? size > #root.n}.size', 1],
  ['pots.{? name.equals(word)}.size()', 0],
  ['pots.{? word == null}.size()', 3],
  ['list.{#root.list.{#this}.size + #this}', [6, 4, 5]],
  ['(3).{#this + 1}', [1, 2, 3]],
  ['missing.{name}', []],
  ['pots[1].(name + size)', 'jug5'],
  ['#x = n + 1, #x * #x', 49],
  ['word instanceof String', true],
  ['n instanceof java.lang.Integer', true],
  ['half instanceof Integer', false],
  ['list instanceof java.util.List', true],
  ['range instanceof java.util.Map', true],
  ['day instanceof java.util.Date', true],
  ['missing instanceof Object', false],
  ['missing.deep.deeper', null],
  ['missing[0]', null],
  ['"\\101\\u0042"', 'AB'],
  ['sql != null and sql == ""', true],
  ['sql.isEmpty()', true],
])('%s', ([source, expected]) => {
  expect(evaluate(source, params)).toEqual(expected);
});

test.for([
  ['n / 0', 'division by zero'],
  ['n % 0', 'division by zero'],
  ['n + missing', 'null cannot be added'],
  ['word * 2', 'expected a number but got a string'],
  ['list[3]', 'the index 3 is outside a list of 3'],
  ['missing.trim()', 'trim() is called on null'],
  ['word.colour', 'a string has no property "colour"'],
  ['word.lenght()', 'did you mean "length"?'],
  ['word.substring()', 'needs more arguments'],
  ['n[0]', 'a number has no items'],
])('%s fails', ([source, reason]) => {
  const error = errorOf(() => evaluate(source, params));
  expect(error).toMatchObject({ code: 'EXPRESSION_FAILED', file: 'Test.xml', line: 1 });
  expect(error.message).toContain(reason);
  expect(error.message).toContain(source);
  expect(error.message).not.toContain('kiln');
});

test('a huge number is not counted through', () => {
  expect(errorOf(() => evaluate('n.{#this}', { n: 1e9 })).code).toBe('LIMIT_EXCEEDED');
});

describe('different from MyBatis on purpose', () => {
  test('a one-character literal is a string', () => {
    expect(evaluate("type == 'A'", { type: 'A' })).toBe(true);
    expect(evaluate("type == 'A'", { type: 'B' })).toBe(false);
    expect(evaluate("type == '1'", { type: '1' })).toBe(true);
    expect(evaluate("type == '1'", { type: 1 })).toBe(true);
    expect(evaluate("type.equals('*')", { type: '*' })).toBe(true);
  });

  test.for([
    "day == ''",
    "list == ''",
    "range == ''",
    'word == 0',
    '1 == word',
    'word == true',
    'day == 0',
    'word < 1',
    'word >= 1',
    'missing < word',
  ])('%s is false, where MyBatis throws', (source) => {
    expect(evaluate(source, params)).toBe(false);
    if (source.includes('==')) expect(evaluate(source.replace('==', '!='), params)).toBe(true);
  });

  test('an assignment has its truth value and changes nothing', () => {
    const given = { a: { b: 1 }, c: 2 };
    const script = '<if test="a.b = null">no</if><if test="c = 5">yes #{c}</if><if test="test=a != null">too</if>';
    expect(render(script, given)).toEqual(['yes ? too', 2]);
    expect(given).toEqual({ a: { b: 1 }, c: 2 });
  });
});
