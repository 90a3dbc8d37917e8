import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { TybatisError } from '../../src/base/tybatis-error.js';
import { checkBody } from '../../src/model/syntax/check-body.js';
import { parseExpression } from '../../src/model/syntax/parse-expression.js';
import { parsePlaceholder, pathSteps, splitMarkers } from '../../src/model/syntax/placeholders.js';
import { evaluate } from '../expression/evaluate.js';
import { compile, errorOf, nodesOf } from '../render/render-script.js';

const seeded = { seed: 20_240_812, numRuns: 2000 };
const soupOf = (parts) => fc.array(fc.constantFrom(...parts), { maxLength: 12 }).map((chosen) => chosen.join(''));

/** Bad input may be refused, but only with an error of ours that no crash caused. */
function expectNoCrash(work) {
  try {
    work();
  } catch (error) {
    expect(error).toBeInstanceOf(TybatisError);
    expect(error.cause).toBeUndefined();
  }
}

describe('expressions', () => {
  test.for([
    ['a ==', 'expected a value but found the end at character 5'],
    ['a AND b', 'found "AND" (write "and")'],
    ['(a', 'expected ")"'],
    ["a == 'b", 'a string is not closed'],
    ["a.matches('\\d')", 'unknown escape \\d'],
    ['a ； b', 'unexpected "；"'],
    ['', 'expected a value'],
    ['a <> b', 'found ">"'],
    [':[1]', 'expected a value'],
  ])('%j is refused', ([source, reason]) => {
    expect(errorOf(() => parseExpression(source))).toMatchObject({
      code: 'INVALID_MAPPER',
      reason: expect.stringContaining(reason),
    });
  });

  test.for([
    ['10000 characters', `"${'x'.repeat(5_000_000)}"`],
    ['2000 names', `1${'+1'.repeat(1000)}`],
    ['64 levels', `${'('.repeat(500)}1${')'.repeat(500)}`],
    ['64 levels', `${'!'.repeat(500)}a`],
    ['64 levels', `${'a?1:'.repeat(200)}1`],
    ['64 levels', `${'a='.repeat(200)}1`],
    ['64 levels', '{'.repeat(1500)],
  ])('the limit of %s holds', ([limit, source]) => {
    const error = errorOf(() => parseExpression(source));
    expect(error).toMatchObject({ code: 'LIMIT_EXCEEDED', reason: expect.stringContaining(limit) });
    expect(error.message.length).toBeLessThan(250);
  });

  test('expressions just inside the limits run', () => {
    expect(evaluate(`1${'+1'.repeat(999)}`)).toBe(1000);
    expect(evaluate(`a${'.a'.repeat(999)}`)).toBeNull();
    expect(evaluate(`${'('.repeat(63)}1${')'.repeat(63)}`)).toBe(1);
  });

  test('no text crashes the parser or the evaluator', () => {
    const parts = [
      ...'()[]{}.,?:#@!~-+*/%<>=&|^$\'"\\ ',
      ...'a list map 1 0 2.5 null "x" size get( #this new in not and __proto__ constructor'.split(' '),
      ' in ',
      ' instanceof ',
    ];
    const params = { a: 'text', list: [1, null], map: { a: {} } };
    fc.assert(
      fc.property(fc.oneof(soupOf(parts), fc.string({ unit: 'binary' })), (source) =>
        expectNoCrash(() => evaluate(source, params)),
      ),
      { ...seeded, numRuns: 5000 },
    );
  });

  test('any method on any value gives a result or a clear error', () => {
    const value = fc.constantFrom('a', 'list', 'map', 'day', 'null', '1', '-2.5', 'true', '""', '9007199254740993L');
    const name = fc.constantFrom(
      ...'size get contains indexOf substring split equals compareTo before subList replace matches charAt containsKey intValue toString plusDays'.split(
        ' ',
      ),
    );
    const params = { a: 'text', list: [1, null], map: { a: {} }, day: new Date(0) };
    fc.assert(
      fc.property(value, name, fc.array(value, { maxLength: 2 }), (target, method, args) =>
        expectNoCrash(() => evaluate(`(${target}).${method}(${args.join()})`, params)),
      ),
      seeded,
    );
  });

  test('a tree written with the fewest brackets parses back to itself', () => {
    const levels = [
      ['||', 'or'],
      ['&&', 'and'],
      ['|', 'bor'],
      ['^', 'xor'],
      ['&', 'band'],
      ['!=', 'neq'],
      ['<=', 'lte'],
      ['>>', 'shr'],
      ['-', '-'],
      ['%', '%'],
    ];
    const leaf = fc
      .constantFrom('a', 'order', 'notes')
      .map((name) => ({ tree: { kind: 'name', name }, text: name, level: 99 }));
    const bracket = ({ text, level }, least) => (level < least ? `(${text})` : text);
    const { node } = fc.letrec<any>((tie) => ({
      node: fc.oneof({ maxDepth: 4 }, leaf, tie('binary'), tie('binary')),
      binary: fc
        .tuple(tie('node'), fc.nat(levels.length - 1), fc.nat(1), tie('node'))
        .map(([left, level, form, right]) => ({
          tree: { kind: 'binary', operator: levels[level][0], left: left.tree, right: right.tree },
          text: `${bracket(left, level)} ${levels[level][form]} ${bracket(right, level + 1)}`,
          level,
        })),
    }));
    fc.assert(
      fc.property(node, ({ tree, text }) => void expect(parseExpression(text)).toEqual(tree)),
      { ...seeded, numRuns: 500 },
    );
  });

  test('any string survives as a literal', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), (text) => evaluate(JSON.stringify(text)) === text),
      seeded,
    );
  });
});

describe('placeholders', () => {
  test('every option is read', () => {
    expect(
      parsePlaceholder(
        ' a.b , javaType = int,jdbcType=NUMERIC, mode=INOUT,numericScale=2,typeHandler=x.Y,jdbcTypeName=T,resultMap=m,',
      ),
    ).toEqual({
      property: 'a.b',
      javaType: 'int',
      jdbcType: 'NUMERIC',
      mode: 'INOUT',
      numericScale: 2,
      resultMap: 'm',
      typeHandler: 'x.Y',
    });
    expect(pathSteps('a[0].b[x.y][1]')).toEqual(['a', '0', 'b', 'x.y', '1']);
  });

  test.for([
    [' ', 'names no parameter'],
    ['(a + 1)', 'compute it with <bind>'],
    ['a,jdbctype=CHAR', 'did you mean "jdbcType"?'],
    ['a,jdbcType=VARCHAR2', 'did you mean "VARCHAR"?'],
    ['a,mode=BOTH', 'IN, OUT or INOUT'],
    ['a,numericScale=x', 'whole number'],
    ['a,javaType', 'no value'],
    ['a'.repeat(1001), 'longer than 1000'],
  ])('#%# is refused', ([content, reason]) => {
    expect(errorOf(() => parsePlaceholder(content)).reason).toContain(reason);
  });

  test('a backslash escapes either brace, and an open marker is text', () => {
    expect(splitMarkers('a \\#{b} #{c\\}d} #{e', '#{')).toEqual({
      markers: [{ before: 'a #{b} ', content: 'c}d' }],
      tail: ' #{e',
    });
  });

  test('splitting loses no text', () => {
    fc.assert(
      fc.property(soupOf([...'#${}a \n', '#{']), (text) => {
        const { markers, tail } = splitMarkers(text, '#{');
        expect(markers.map(({ before, content }) => `${before}#{${content}}`).join('') + tail).toBe(text);
      }),
      seeded,
    );
  });

  test('no text crashes checking or rendering, and each ? has its value', () => {
    const parts = [
      ..."#${}\\,:=.[]() '",
      '#{',
      '${',
      '#{a}',
      '${a}',
      'a',
      '0',
      'jdbcType=',
      'mode=OUT',
      'CHAR',
      '__proto__',
    ];
    fc.assert(
      fc.property(soupOf(parts), (text) => {
        checkBody(nodesOf(text));
        const render = compile(text);
        expectNoCrash(() => {
          const { sql, values } = render({ a: 'a' });
          expect(sql.split('?').length - 1).toBe(values.length);
        });
      }),
      seeded,
    );
  });
});

test('checkBody gives every fault with its line', () => {
  const script = [
    'select #{a},',
    '#{b,jdbcType=TEXT}, ${c +}, #{d,jdbcType=${type}}',
    '<choose><when test="a AND b">x</when>',
    '<otherwise><bind name="n" value="("/></otherwise></choose>',
    '<foreach collection="list[" open="#{}"><trim suffix="#{,}"/></foreach>',
  ].join('\n');
  expect(checkBody(nodesOf(script)).map(({ file, line }) => `${file}:${line}`)).toEqual(
    [2, 2, 3, 4, 5, 5, 5].map((line) => `Test.xml:${line}`),
  );
});
