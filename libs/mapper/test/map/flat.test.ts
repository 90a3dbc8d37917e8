import { describe, expect, test } from 'vitest';
import { engines } from '../support/bank.js';
import { mapped, typed, useLibrary } from '../support/library.js';

const camelCase = { settings: { mapUnderscoreToCamelCase: true } };

describe.each(engines)('flat results on %s', (engine) => {
  const open = useLibrary(engine);
  const list = async (elements, options = {}) => (await open(elements, options)).list();

  test('a NULL column is a null property, and all objects have their properties in one order', async () => {
    const rows = await list(typed('Author', 'select id, city, mentor_id from author order by id'), camelCase);
    expect(rows.map((row) => JSON.stringify(row))).toEqual([
      '{"id":1,"city":"Oslo","mentorId":null}',
      '{"id":2,"city":null,"mentorId":1}',
      '{"id":3,"city":"Rome","mentorId":2}',
    ]);
  });

  test.each([
    ['map', true, ['ID', 'full_name', 'HOME_CITY', 'NickName']],
    ['Author', true, ['id', 'fullName', 'homeCity', 'nickName']],
    ['Author', false, ['id', 'full_name', 'home_city', 'nickName']],
  ])('%s with camel case %s names its properties %j', async (type, mapUnderscoreToCamelCase, names) => {
    const sql = 'select 1 as ID, 2 as full_name, 3 as HOME_CITY, 4 as NickName';
    const [row] = await list(typed(type, sql), { settings: { mapUnderscoreToCamelCase } });
    expect(Object.keys(row)).toEqual(names);
  });

  test('a statement with no type keeps its labels', async () => {
    expect(await list('<select id="q">select 1 as ID, 2 as a_b</select>')).toEqual([{ ID: 1, a_b: 2 }]);
  });

  test('one statement can give several layouts', async () => {
    const { list } = await open(typed('map', 'select ${columns} from author where id = 1'));
    expect(await list({ columns: 'id, city' })).toEqual([{ id: 1, city: 'Oslo' }]);
    expect(await list({ columns: 'city, id' })).toEqual([{ id: 1, city: 'Oslo' }]);
    expect(await list({ columns: 'city' })).toEqual([{ city: 'Oslo' }]);
  });

  test('a row of NULLs is null, unless returnInstanceForEmptyRow is set', async () => {
    const elements = typed('map', 'select city from author where id = 2');
    expect(await list(elements)).toEqual([null]);
    expect(await list(elements, { settings: { callSettersOnNulls: true } })).toEqual([null]);
    expect(await list(elements, { settings: { returnInstanceForEmptyRow: true } })).toEqual([{ city: null }]);
  });

  test('autoMappingBehavior NONE maps only what is listed', async () => {
    const elements = mapped('<id property="no" column="ID"/>', 'select id, city from author where id = 1');
    expect(await list(elements, { settings: { autoMappingBehavior: 'NONE' } })).toEqual([{ no: 1 }]);
    expect(await list(elements)).toEqual([{ no: 1, city: 'Oslo' }]);
  });

  test('of two mappings of one property the later wins, unless it is NULL', async () => {
    const mappings = '<result property="x" column="full_name"/><result property="x" column="city"/>';
    const elements = mapped(mappings, 'select full_name, city from author where id in (1, 2) order by id');
    expect(await list(elements)).toEqual([{ x: 'Oslo' }, { x: 'Bo' }]);
    expect(await list(elements, { settings: { callSettersOnNulls: true } })).toEqual([{ x: 'Oslo' }, { x: null }]);
  });

  test('dotted and indexed properties make objects only around values', async () => {
    const mappings = `<id property="ids[0]" column="id"/><result property="home.city" column="city"/>
      <result property="home.owner.id" column="mentor_id"/>`;
    const sql = 'select id, city, nullif(mentor_id, 1) as mentor_id from author order by id';
    expect(await list(mapped(mappings, sql))).toEqual([
      { ids: [1], home: { city: 'Oslo', owner: null } },
      { ids: [2], home: null },
      { ids: [3], home: { city: 'Rome', owner: { id: 2 } } },
    ]);
  });

  test('a label is a path only when it is made of names', async () => {
    const sql = 'select count(a.id), 1 as `p.q`, 2 as r, 3 as `r.s` from author a';
    expect(await list(typed('map', sql))).toEqual([{ 'count(a.id)': 3, p: { q: 1 }, r: 2, 'r.s': 3 }]);
  });

  test.each([
    '__proto__',
    '__proto__.polluted',
    'constructor.prototype.polluted',
    'toString',
    '"]; throw 1; //\\',
    "'${x}",
  ])('the label %s is a property like any other', async (label) => {
    const { db } = await open(typed('map', 'select 1 as ${label}'), { settings: { substitution: 'raw' } });
    const row = await db.selectOne('t.q', { label: `\`${label}\`` });
    expect(Object.entries(row)).toEqual([[label, 1]]);
    expect(Object.getPrototypeOf(row)).toBe(Object.prototype);
    expect({}.polluted).toBeUndefined();
  });

  test('a property that leads to a prototype is refused', async () => {
    const elements = mapped('<result property="__proto__.polluted" column="id"/>', 'select 1 as id');
    await expect(list(elements)).rejects.toMatchObject({ code: 'MAPPING_FAILED', statement: 't.q' });
    expect({}.polluted).toBeUndefined();
  });

  test('constructor arguments of an unregistered type are named after their columns', async () => {
    const mappings = '<constructor><idArg column="id"/><arg column="full_name"/></constructor>';
    const elements = mapped(mappings, 'select id, full_name from author where id = 1');
    expect(await list(elements, camelCase)).toEqual([{ id: 1, fullName: 'Ann' }]);
    expect(await list(elements, { typeAliases: { Row: { constructorArgs: ['no', 'name'] } } })).toEqual([
      { no: 1, name: 'Ann' },
    ]);
  });

  test('a column that a constructor needs is named when it is missing', async () => {
    const elements = mapped('<constructor><arg column="ful_name"/></constructor>', 'select full_name from author');
    await expect(list(elements)).rejects.toThrow(/t\.q: the result has no column "ful_name"; did you mean "full_name"/);
  });

  test('a discriminator matches NULL as "null", and a faulty case harms only its own rows', async () => {
    const mappings = `<id property="id" column="id"/>
      <discriminator column="kind" javaType="string">
        <case value="null"><result property="stray" column="title"/></case>
        <case value="audio"><result property="x" column="title" typeHandler="Absent"/></case>
      </discriminator>`;
    const { list } = await open(mapped(mappings, 'select id, kind, title from book where id = #{id}'));
    expect(await list(13)).toEqual([{ id: 13, stray: 'Tales', kind: null }]);
    expect(await list(10)).toEqual([{ id: 10, title: 'Ice', kind: 'paper' }]);
    await expect(list(11)).rejects.toMatchObject({ code: 'NOT_REGISTERED' });
  });

  test('renameKey makes a map type with its own keys', async () => {
    const typeAliases = { loud: { renameKey: (label) => label.toUpperCase() } };
    expect(await list(typed('loud', 'select 1 as a_b'), { typeAliases })).toEqual([{ A_B: 1 }]);
  });
});
