import { expect, test } from 'vitest';
import { errorOf } from '../render/render-script.js';
import { evaluate } from './evaluate.js';

const params = {
  text: ' Ash-Glaze ',
  price: '0.00',
  born: '2024-02-28',
  at: new Date('2024-03-01T06:07:08.009Z'),
  list: ['a', 'b', 'a'],
  set: new Set([1, 2]),
  map: new Map<unknown, unknown>([
    ['size', 9],
    [1, 'one'],
  ]),
  object: { x: 1 },
  bytes: Buffer.from('ab'),
};

test.for([
  ['"\\u3000a ".strip()', 'a'],
  ['"\\u00a0".isBlank()', false],
  ['text.stripLeading() + text.stripTrailing()', 'Ash-Glaze  Ash-Glaze'],
  ["text.charAt(1) == 'A'", true],
  ['"ab".concat("c").repeat(2)', 'abcabc'],
  ['"a".compareTo("c")', -2],
  ['"a".compareToIgnoreCase("A")', 0],
  ['"abc".startsWith("b", 1)', true],
  ['"aba".lastIndexOf("a", 1)', 0],
  ['"abc".indexOf(98)', 1],
  ['"hello".hashCode()', 99162322],
  ['"ab".toCharArray()', ['a', 'b']],
  ['"é".bytes.length', 2],
  ['"PAID".name()', 'PAID'],
  ['text.length', 11],
  ['"".empty', true],
  ['"abc".split("")', ['a', 'b', 'c']],
  ['",".split(",")', []],
  ['"a,,".split(",", -1)', ['a', '', '']],
  ['"a1b".split("(\\\\d)")', ['a', 'b']],
  ['"a|b".split("\\\\Q|\\\\E")', ['a', 'b']],
  ['"a , b".split("\\\\s*,\\\\s*")', ['a', 'b']],
  ['"ASC".matches("(?i)asc|desc")', true],
  ['"a-b.c".matches("[\\\\w-.]++")', true],
  ['"a\\n".matches("a")', false],
  ['"ab1".matches("\\\\p{Alpha}{2}[\\\\p{Digit}]")', true],
  ['"{a}".matches("\\\\{.*}")', true],
  ['"青".matches("[\\\\u4e00-\\\\u9fa5]")', true],
  ['"青".matches("\\\\p{IsHan}")', true],
  ['"a_b".replaceAll("[_%]", "\\\\\\\\$0")', 'a\\_b'],
  ['"ab".replaceAll("(?<x>a)", "${x}\\\\$")', 'a$b'],
  ['price.compareTo(@java.math.BigDecimal@ZERO)', 0],
  ['price.signum()', 0],
  ['price.toPlainString()', '0.00'],
  ['born.isBefore(at)', true],
  ['(2.9).intValue()', 2],
  ['(3).doubleValue() / 2', 1.5],
  ['(-3).abs()', 3],
  ['(3).compareTo(4)', -1],
  ['(3).equals("3")', false],
  ['true.booleanValue()', true],
  ['at.time', 1709273228009],
  ['at.minusDays(1).toLocalDate()', '2024-02-29'],
  ['at.monthValue + at.dayOfMonth + at.hour', 10],
  ['at.toString()', '2024-03-01 06:07:08.009'],
  ['list.lastIndexOf("a")', 2],
  ['list.subList(1, 3)', ['b', 'a']],
  ['list.containsAll({"a", "b"})', true],
  ['list.getLast()', 'a'],
  ['list.empty', false],
  ['list.toString()', '[a, b, a]'],
  ['set.iterator().next()', 1],
  ['set.toArray()[1]', 2],
  ['bytes.length', 2],
  ['map.size', 2],
  ['map["size"]', 9],
  ['map[1]', 'one'],
  ['map.getOrDefault("z", 4)', 4],
  ['map.entrySet().{key}', ['size', 1]],
  ['object.entrySet()[0].getValue()', 1],
  ['object.toString()', '{x=1}'],
  ['object.size', 1],
  ['object.size != null', false],
  ['object.values == null', true],
])('%s', ([source, expected]) => {
  expect(evaluate(source, params)).toEqual(expected);
});

test.for(['text.substring(3, 99)', 'text.matches("(")', 'list.subList(2, 1)', 'text.intValue()', 'at.compareTo(list)'])(
  '%s fails',
  (source) => {
    expect(errorOf(() => evaluate(source, params)).code).toBe('EXPRESSION_FAILED');
  },
);

class Base {
  #tenant = 7;
  get tenant() {
    return this.#tenant;
  }
}

class Query extends Base {
  active = true;
  getLabel() {
    return 'label';
  }
  isOpen() {
    return true;
  }
  hasRole(role) {
    return role === 'admin';
  }
  toString() {
    return 'a query';
  }
  broken() {
    throw new RangeError('out of order');
  }
}

test.for([
  ['q.tenant', 7],
  ['q.getTenant()', 7],
  ['q.isActive()', true],
  ['q.active()', true],
  ['q.label', 'label'],
  ['q.open', true],
  ['q.hasRole("admin")', true],
  ['q.toString()', 'a query'],
  ['q.size', null],
  ['q.getMissing()', null],
  ['q instanceof com.acme.Base', true],
  ['q instanceof com.acme.Other', false],
])('%s on an instance of a class', ([source, expected]) => {
  expect(evaluate(source, { q: new Query() })).toEqual(expected);
});

test('the parameter object may itself be an instance', () => {
  expect(evaluate('tenant + label + hasRole("x")', new Query())).toBe('7labelfalse');
});

test("an error in the application's method is the cause", () => {
  const error = errorOf(() => evaluate('broken()', new Query()));
  expect(error).toMatchObject({ code: 'EXPRESSION_FAILED', cause: expect.any(RangeError) });
});

test.for([
  'constructor',
  '__proto__',
  'q.constructor',
  'q.__proto__',
  'q["constructor"]',
  'q.get("__proto__")',
  'q.hasRole',
  'q.class',
  'process',
  'globalThis',
  'q.constructor.constructor',
  'map.constructor',
])('%s reaches no prototype, function or global', (source) => {
  expect(evaluate(source, { ...params, q: new Query() })).toBeNull();
});

test.for([
  'text.constructor',
  'list.constructor',
  'list["__proto__"]',
  'list.push(1)',
  'list.pop',
  'map.clear()',
  'at.setTime(0)',
  'q.constructor()',
  'q.getClass()',
  'q.__lookupGetter__("tenant")',
  'object.valueOf()',
  'functions[0].name',
  'functions[0].call()',
  'eval("1")',
])('%s is refused', (source) => {
  const given = { ...params, q: new Query(), functions: [Query] };
  expect(errorOf(() => evaluate(source, given)).code).toBe('EXPRESSION_FAILED');
});
