import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { raw } from '../../src/model/raw.js';
import { tokenize } from '../../src/sql/tokenize.js';
import { compile, errorOf, render } from './render-script.js';
import { dialects } from '../support/dialects.js';

const sqlOf = (script, x, options?) => compile(script, options)({ x, secret: 's' }).sql;
const codeOf = (script, x, options?) => errorOf(() => sqlOf(script, x, options)).code;
const sqlite = { dialect: 'sqlite' };

describe('outside quotes', () => {
  test.for([
    12,
    -1.5,
    10n,
    true,
    '',
    'name',
    'u.created_at DESC, id asc',
    '1, 2,3',
    '`order` desc',
    'a nulls last',
    '名前',
    't_2024',
  ])('%s passes', (x) => {
    expect(sqlOf('(${x})', x)).toBe(`(${x})`);
  });

  test.for([
    '1 or 1=1',
    'a b',
    'a or b',
    'id; drop table t',
    'sleep(1)',
    'a -- ',
    'a#',
    'a/*',
    "'a'",
    '"a"',
    '`a` or `b`',
    '`a``',
    'a,',
    '1-1',
    '?',
    '@a',
    '*',
    'a\n,b',
    '#{secret}',
    'a\\',
    'a\u00a0or\u00a0b',
    '\uffff',
    'a,'.repeat(60_000) + 'a',
  ])('text %# is refused', (x) => {
    expect(codeOf('order by ${x}', x)).toBe('UNSAFE_SUBSTITUTION');
  });

  test('the error names the place and the way out, but not the text', () => {
    const { message } = errorOf(() => sqlOf('a <if test="true">\n<if test="true">${x}</if></if>', 'my password'));
    expect(message).toMatch(/^test\.it: \$\{x\} .*raw\(\) \(Test\.xml:2\)$/);
    expect(message).not.toContain('password');
  });

  test('nothing from JSON passes for raw()', () => {
    for (const x of [
      JSON.parse(JSON.stringify(raw('1 or 1'))),
      { sql: '1 or 1' },
      { toString: '1 or 1' },
      ['1 or 1'],
    ]) {
      expect(codeOf('${x}', x)).toBe('UNSAFE_SUBSTITUTION');
    }
    expect(errorOf(() => raw(undefined)).code).toBe('INVALID_ARGUMENT');
  });

  test('a negative number starts no comment', () => {
    expect(sqlOf('1-${x} and b', -1, sqlite)).toBe('1- -1 and b');
  });

  test('raw() is pasted, trimmed and has its placeholders bound', () => {
    const script = '<bind name="y" value="x"/><where><if test="x != \'\'">${y}</if></where>';
    expect(render(script, { x: raw('and a = #{a}'), a: 1 })).toEqual(['WHERE a = ?', 1]);
    expect(render('${anything}', raw('a = 1'))).toEqual(['a = 1']);
  });

  test('text joined to raw() is no longer trusted', () => {
    expect(codeOf('${x + secret}', raw('a = '))).toBe('UNSAFE_SUBSTITUTION');
  });

  test("the mapper's own literals are trusted", () => {
    expect(sqlOf("${x ? 'rand()' : 'id'}", true)).toBe('rand()');
    expect(codeOf("${x == null ? 'id' : x}", 'rand()')).toBe('UNSAFE_SUBSTITUTION');
  });

  test('so are binds of its literals, joined to each other and to indexes', () => {
    const script = `<bind name="joins" value="''"/>
      <foreach collection="x" index="i"><bind name="joins" value="joins + ' left join t t' + i"/></foreach>
      \${joins} <if test="joins.contains('t1') and joins != ''">#{joins}</if>`;
    expect(render(script, { x: ['a', 'b'] })).toEqual([
      'left join t t0 left join t t1 ?',
      ' left join t t0 left join t t1',
    ]);
  });

  test.for([
    `<bind name="y" value="'a = ' + x"/>\${y}`,
    `<bind name="y" value="'a = '"/><bind name="y" value="y + x"/>\${y}`,
    `<if test="false"><bind name="x" value="'id'"/></if>\${x + ''}`,
    `<foreach collection="{x}" item="y">\${'a = ' + y}</foreach>`,
    `<foreach collection="{-1}" item="y">\${'a -' + y}</foreach>`,
  ])("but not once a caller's text has entered: %s", (script) => {
    expect(codeOf(script, '1 or 1')).toBe('UNSAFE_SUBSTITUTION');
  });
});

describe('inside quotes', () => {
  const x = 'a\'b"c`d\\';

  test.for([
    ["'%${x}%'", undefined, "'%a''b\"c`d\\\\%'"],
    ['"${x}"', undefined, '"a\'b""c`d\\\\"'],
    ['`${x}`', undefined, '`a\'b"c``d\\`'],
    ["'${x}'", sqlite, "'a''b\"c`d\\'"],
    ['"${x}"', sqlite, '"a\'b""c`d\\"'],
    ['[${x}]', sqlite, '[a\'b"c`d\\]'],
  ])('%s is escaped for %j', ([script, options, expected]) => {
    expect(sqlOf(script, x, options)).toBe(expected);
  });

  test('placeholders in the text stay text', () => {
    expect(render("'${x}' #{n}", { x: '#{secret} ${secret} ? \uffff', secret: 's', n: 1 })).toEqual([
      "'#{secret} ${secret} ? \uffff' ?",
      1,
    ]);
    expect(render("'${x}{secret}' '${x}${y}'", { x: '#', y: '{secret}', secret: 's' })).toEqual([
      "'#{secret}' '#{secret}'",
    ]);
    expect(render("'${x}#{n}'", { x: '\\', n: 1 })).toEqual(["'\\\\?'", 1]);
  });

  test('quotes count wherever they were written', () => {
    const loop = '<trim><foreach collection="x" item="v" open="\'" separator="\',\'" close="\'">${v}</foreach></trim>';
    expect(sqlOf(loop, ["a'", 'b c'])).toBe("'a''','b c'");
    expect(sqlOf('<trim prefix="\'" suffix="\'" suffixOverrides="\'">${x}</trim>', "a'")).toBe("' a'' '");
    expect(codeOf('<if test="false">\'</if>${x}', 'a b')).toBe('UNSAFE_SUBSTITUTION');
  });

  test('a date is written in UTC', () => {
    expect(sqlOf("'${x}'", new Date(0))).toBe("'1970-01-01 00:00:00.000'");
  });

  test.for([
    ["-- it's\n${x} -- '"],
    ["# it's\n${x} # '"],
    ["/* ' */ ${x} /* ' */"],
    ["/* '${x}' */"],
    ["-- '${x}'"],
    ["/*!99999 '${x}' */"],
    ["'it''s' ${x} ''"],
    ['"\'" ${x} "\'"'],
    ["escape '\\' and ${x} and '\\'"],
    ["'${x}"],
    ['<trim>\'\\<if test="true">${x}</if>\'</trim>'],
    ['[${x}]'],
    ["[it's] ${x} [']", sqlite],
    ["--'\n${x} --'", sqlite],
  ])('%j is not taken for a safe place', ([script, options]) => {
    expect(codeOf(script, 'a or b', options)).toBe('UNSAFE_SUBSTITUTION');
  });

  test('what the quotes cannot hold is refused', () => {
    expect([codeOf('[${x}]', 'a]', sqlite), codeOf("'${x}'", '\0', sqlite), codeOf('`${x}`', '\0')]).toEqual(
      Array(3).fill('UNSAFE_SUBSTITUTION'),
    );
  });

  test.for(['mysql', 'sqlite'] as const)('no text changes the shape of the SQL on %s', (dialect) => {
    const text = fc
      .array(fc.constantFrom(...'\'"`\\-#/*?;\n a]{}$', '#{', '--', '\uffff'), { maxLength: 8 })
      .map((parts) => parts.join(''));
    const run = compile(
      "select '${a}', \"${b}\", `c${a}${b}` /* ' */ from t where x like '%${b}${a}' and y = #{a} -- '",
      { dialect },
    );
    const shapeOf = ({ sql, values }) => [
      values.length,
      ...tokenize(sql, dialects[dialect]).tokens.map(({ kind }) => kind),
    ];
    const expected = shapeOf(run({ a: 'a', b: 'b' }));
    fc.assert(
      fc.property(text, text, (a, b) => void expect(shapeOf(run({ a, b }))).toEqual(expected)),
      { seed: 7, numRuns: 1000 },
    );
  });
});

test('inside a placeholder only a name or an index passes', () => {
  const params = { m: { 'near-ir': 1 }, list: [4, 5] };
  expect(render('#{m[${x}]} #{list[${i}]}', { ...params, x: 'near-ir', i: 1 })).toEqual(['? ?', 1, 5]);
  for (const x of ['a} or #{secret', 'a,typeHandler=json', 'a\\'])
    expect(codeOf('#{${x}}', x)).toBe('UNSAFE_SUBSTITUTION');
});

test("the setting substitution: 'raw' pastes anything", () => {
  const settings = { substitution: 'raw' };
  expect(render("'${x}' ${y}", { x: "it's", y: 'or a = #{a}', a: 1 }, { settings })).toEqual(["'it's' or a = ?", 1]);
});
