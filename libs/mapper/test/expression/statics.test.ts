import { expect, test } from 'vitest';
import { compile, errorOf } from '../render/render-script.js';
import { evaluate } from './evaluate.js';

const lang = '@org.apache.commons.lang3.StringUtils@';
const params = { blank: ' \t', empty: [], ids: [1, 2] };

test.for([
  ['@@max(1, 2.5)', 2.5],
  ['@Math@ceil(7 / 2.0).intValue()', 4],
  ['@Math@floorMod(-1, 4)', 3],
  ['@Integer@MAX_VALUE', 2147483647],
  ['@Long@MAX_VALUE', 9223372036854775807n],
  ['@Double@parseDouble("3") / 2', 1.5],
  ['@Boolean@parseBoolean("TRUE")', true],
  ['@String@valueOf(null)', 'null'],
  ['@String@join("-", ids)', '1-2'],
  ['@String@format("%03d %-3s|%.2f%% %1$d", -7, "a", 0.5)', '-07 a  |0.50% -7'],
  ['@java.util.Arrays@asList(1, 2).contains(2)', true],
  ['@java.util.Objects@toString(missing, "none")', 'none'],
  ['@java.util.Collections@max(ids)', 2],
  ['@java.util.UUID@randomUUID().toString().length()', 36],
  ['new java.util.Date(5).time', 5],
  ['new java.util.Date().time <= @System@currentTimeMillis()', true],
  ['new java.math.BigDecimal("2.5") > 2', true],
  ['"a".toUpperCase(@java.util.Locale@ROOT)', 'A'],
  ['@java.util.regex.Pattern@matches("a+", "aa")', true],
  [`${lang}isBlank(blank)`, true],
  [`${lang}isNotEmpty(blank)`, true],
  [`${lang}isNotBlank(missing)`, false],
  [`${lang}isNoneBlank("a", blank)`, false],
  [`${lang}equalsIgnoreCase(missing, null)`, true],
  [`${lang}equalsAny("b", "a", "b")`, true],
  [`${lang}contains(missing, "a")`, false],
  [`${lang}trimToNull(blank)`, null],
  [`${lang}defaultIfBlank(blank, "x")`, 'x'],
  [`${lang}split("a,,b;c", ",;")`, ['a', 'b', 'c']],
  [`${lang}join({1, null, 2}, ",")`, '1,,2'],
  [`${lang}upperCase(missing)`, null],
  [`${lang}substringAfter("a.b.c", ".")`, 'b.c'],
  [`${lang}right("abc", 5)`, 'abc'],
  [`${lang}leftPad("7", 3, "0")`, '007'],
  ['@org.apache.commons.lang.StringUtils@isEmpty("")', true],
  ['@org.apache.commons.lang3.ObjectUtils@isNotEmpty(0)', true],
  ['@org.apache.commons.collections4.CollectionUtils@isNotEmpty(empty)', false],
  ['@org.apache.commons.collections.MapUtils@isEmpty(#{})', true],
  ['@org.springframework.util.StringUtils@hasText(blank)', false],
  ['@org.springframework.util.StringUtils@hasLength(blank)', true],
  ['@org.springframework.util.CollectionUtils@isEmpty(missing)', true],
  ['@org.springframework.util.ObjectUtils@isEmpty(ids)', false],
  ['@cn.hutool.core.util.StrUtil@toUnderlineCase("createdAt")', 'created_at'],
  ['@cn.hutool.core.util.StrUtil@split("a,,b", \',\')', ['a', '', 'b']],
  ['@cn.hutool.core.collection.CollUtil@contains(ids, 2)', true],
  ['@cn.hutool.core.util.ObjectUtil@isNotNull(empty)', true],
  ['@com.google.common.base.Strings@isNullOrEmpty(missing)', true],
])('%s', ([source, expected]) => {
  expect(evaluate(source, params)).toEqual(expected);
});

test.for(['@Integer@parseInt("1x")', '@Integer@parseInt("3000000000")', '@String@format("%s")'])(
  '%s fails',
  (source) => {
    expect(errorOf(() => evaluate(source)).code).toBe('EXPRESSION_FAILED');
  },
);

class Money {
  static rate = 3;
  static convert(amount) {
    return amount * this.rate;
  }
  cents;
  constructor(cents) {
    this.cents = cents;
  }
}
const statics = { Money, 'com.acme.Order$Status': { PAID: { code: 2 } }, 'java.lang.Math': { max: () => 'mine' } };

test.for([
  ['@com.acme.Money@convert(2)', 6],
  ['@Money@rate', 3],
  ['new com.acme.Money(5).cents', 5],
  ['@com.acme.Order$Status@PAID.getCode()', 2],
  ['@java.lang.Math@max(1, 2)', 'mine'],
  ['@java.lang.Math@min(1, 2)', 1],
])('%s is found in statics', ([source, expected]) => {
  expect(evaluate(source, {}, { statics })).toEqual(expected);
});

test.for([
  '@Money@constructor("return 1")',
  '@Money@prototype',
  '@Money@call()',
  '@Money@convert',
  '@Money@__proto__',
  '@java.lang.Runtime@getRuntime()',
  '@java.lang.System@getenv()',
  '@process@env',
  'new Function("")',
])('%s is out of reach', (source) => {
  expect(errorOf(() => evaluate(source, {}, { statics })).code).toBe('NOT_REGISTERED');
});

test('an unknown static fails only the call that reaches it, and names the nearest', () => {
  const render = compile('select 1 <if test="on and @Money@convrt(1)">x</if>', { statics });
  expect(render({ on: false }).sql).toBe('select 1');
  const error = errorOf(() => render({ on: true }));
  expect(error).toMatchObject({ code: 'NOT_REGISTERED', statement: 'test.it' });
  expect(error.message).toContain('@Money@convrt() is not registered in statics; did you mean "convert"?');
});
