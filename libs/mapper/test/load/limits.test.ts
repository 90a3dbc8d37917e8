import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FaultList } from '../../src/read/fault-list.js';
import { readSql } from '../../src/read/xml/read-script.js';
import { faultsOf, link, mapper, refusalOf, sqlOf } from './mapper-files.js';

const times = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join('');
const include = (id, inside = '') => `<include refid="${id}">${inside}</include>`;
const chain = (count, write) =>
  `${times(count, (n) => `<sql id="f${n}">${write(`f${n + 1}`)}</sql>`)}<sql id="f${count}">x</sql>`;
const select = (id = 's') => `<select id="${id}">${include('f0')}</select>`;
const nested = (depth, inside = '') => '<where>'.repeat(depth) + inside + '</where>'.repeat(depth);

test.for([
  ['a fragment that includes itself', `<sql id="f0">${include('f0')}${include('f0')}</sql>`, 'cycle: m.f0 -> m.f0'],
  ['a longer cycle', `<sql id="f0">${include('g')}</sql><sql id="g">${include('f0')}</sql>`, 'm.f0 -> m.g -> m.f0'],
  ['a long chain', chain(60, include), 'includes are nested more than 50 deep'],
  ['includes that double', chain(40, (next) => include(next) + include(next)), 'limit of 100000 parts'],
  [
    'properties that double',
    chain(45, (next) => include(next, '<property name="p" value="${p}${p}${p}${p}"/>')),
    '10000000 characters',
  ],
  ['tags nested through includes', chain(5, (next) => nested(90, include(next))), 'nested more than 200 deep'],
  ['deep elements', `<sql id="f0">${nested(150)}</sql>`, 'elements are nested more than 100 deep'],
  ['elements deeper than the stack', `<sql id="f0">${nested(50_000)}</sql>`, 'elements are nested more than 100 deep'],
  ['an oversized file', `<sql id="f0">${' '.repeat(10_000_000)}</sql>`, 'the limit is 10000000'],
  [
    'a long line of extends',
    `<sql id="f0"/>${times(150, (n) => `<resultMap id="r${n}" extends="r${n + 1}"/>`)}<resultMap id="r150"/>`,
    'extend each other more than 100 deep',
  ],
])('%s is refused', async ([, body, expected]) => {
  expect(await faultsOf(body + select())).toEqual([expect.stringContaining(expected)]);
});

test('many statements that are each within the limit are refused together', async () => {
  const faults = await faultsOf(
    chain(14, (next) => include(next) + include(next)) + times(500, (n) => select(`s${n}`)),
  );
  expect(faults).toEqual([expect.stringContaining('all statements together grow past the limit')]);
});

test.for([
  ['multiply', `<!ENTITY e0 "x">${times(12, (n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`)}`],
  ['hold themselves', '<!ENTITY e12 "&e12;">'],
])('entities that %s are refused', async ([, entities]) => {
  const faults = await faultsOf({ 'm.xml': `<!DOCTYPE mapper [${entities}]>${mapper('<sql id="f">&e12;</sql>')}` });
  expect(faults).toEqual([expect.stringContaining('past the limit')]);
});

test('maps nested beside cases are linked once, and copying mappings has a limit', async () => {
  const cases = (count) => `<discriminator column="k">${times(count, (n) => `<case value="${n}"/>`)}</discriminator>`;
  const deep = '<association property="a">'.repeat(60) + `${cases(3)}</association>`.repeat(60);
  expect((await link(`<resultMap id="r">${deep}</resultMap>`)).resultMaps.size).toBe(1);

  const wide = `<resultMap id="r">${times(1100, (n) => `<result property="p${n}" column="c"/>`)}</resultMap>`;
  const heirs = times(1000, (n) => `<resultMap id="h${n}" extends="r"/>`);
  expect(await faultsOf(wide + heirs)).toEqual(['m.xml:1 cases and extends copy more than 1000000 mappings']);
});

test('a fragment may be entered again with other properties', async () => {
  const wrap = (inner) => include('wrap', `<property name="inner" value="${inner}"/>`);
  const body = `<sql id="wrap">( ${include('${inner}')} )</sql><sql id="a">${wrap('b')}</sql><sql id="b">1</sql>`;
  expect(await sqlOf(`${body}<select id="s">${wrap('a')}</select>`)).toBe('( ( 1 ) )');
});

test('thousands of faults give a message of readable length', async () => {
  const error = await refusalOf(link(times(3000, (n) => `<select id="s${n}" resultMap="r${n}">1</select>\n`)));
  expect(error.faults).toHaveLength(1000);
  expect(error.message.split('\n')).toHaveLength(52);
});

test('damaged markup gives faults with a line, and never another error', () => {
  const pieces = ['<if test="a">', '</if>', '<where>', '</where>', '<include refid="x"/>', '<choose>', '</choose>'];
  const piece = fc.constantFrom(
    ...pieces,
    '<',
    '>',
    '&',
    '&#0;',
    '"',
    '<!--',
    '-->',
    '<![CDATA[',
    ']]>',
    '\n',
    '🚢',
    'a',
  );
  const property = fc.property(fc.array(piece, { maxLength: 12 }), (parts) => {
    const faults = new FaultList();
    readSql(`<script>${parts.join('')}</script>`, { file: 'f', line: 1 }, faults);
    return faults.all.every(({ line }) => line >= 1 && line <= 1 + parts.filter((part) => part === '\n').length);
  });
  fc.assert(property, { seed: 3, numRuns: 2000 });
});
