import { enumByName, enumByOrdinal } from 'tybatis';
import { describe, expect, test } from 'vitest';
import { engines } from '../support/bank.js';
import { mapped, typed, useLibrary } from '../support/library.js';

enum Size {
  Small,
  Large = 5,
}

class Money {
  constructor(readonly cents) {}
}

const moneyHandler = { javaType: Money, toSql: ({ cents }) => cents, fromSql: (cents) => new Money(Number(cents)) };

describe.each(engines)('values on %s', (engine) => {
  const open = useLibrary(engine, [
    `create table sample (small bigint, wide bigint, price decimal(8,2), moment datetime, day date, doc json, raw blob,
      flag tinyint(1), word varchar(30))`,
    `insert into sample values (7, 9007199254740993, 2.75, '2024-02-29 23:30:00', '2024-02-29', '{"a": [1]}', x'6869', 2, 'secret')`,
    'create table flags (bits bit(16))',
    'insert into flags values (0), (12594)',
    `create table keyed (id ${engine === 'mysql' ? 'int primary key auto_increment' : 'integer primary key'}, n int)`,
  ]);
  const one = async (elements, options = {}, params = undefined) =>
    (await (await open(elements, options)).list(params))[0];
  const read = (column, type, options = {}) => one(typed(type, `select ${column} from sample`), options);

  test('follow their columns', async () => {
    expect(await read('*', 'map')).toEqual({
      small: 7,
      wide: '9007199254740993',
      price: '2.75',
      moment: new Date('2024-02-29T23:30:00Z'),
      day: '2024-02-29',
      doc: { a: [1] },
      raw: Buffer.from('hi'),
      flag: 2,
      word: 'secret',
    });
  });

  test.each([
    ['price', 'int', 2],
    ['price', 'double', 2.75],
    ['small', 'string', '7'],
    ['small', 'decimal', '7'],
    ['wide', 'java.math.BigInteger', '9007199254740993'],
    [`'9007199254740993.5'`, 'long', '9007199254740993'],
    ['flag', 'boolean', true],
    [`'N'`, 'boolean', false],
    [`'0'`, 'boolean', false],
    ['moment', 'string', '2024-02-29 23:30:00'],
    ['moment', 'java.time.LocalDate', '2024-02-29'],
    ['moment', 'java.time.LocalTime', '23:30:00'],
    ['day', 'date', new Date('2024-02-29T00:00:00Z')],
    [`'2024-02-29 01:00:00+01:00'`, 'date', new Date('2024-02-29T00:00:00Z')],
    [`'23:30:00'`, 'date', new Date('1970-01-01T23:30:00Z')],
    [`'2024-02'`, 'java.time.YearMonth', '2024-02'],
    ['doc', 'string', '{"a": [1]}'],
    ['doc', 'object', { a: [1] }],
    ['raw', 'string', 'hi'],
    ['word', '_byte[]', Buffer.from('secret')],
    ['null', 'int', null],
  ])('%s as %s is %j', async (column, type, value) => {
    expect(await read(column, type)).toEqual(value);
  });

  test.each([
    ['word', 'int'],
    ['word', 'double'],
    ['word', 'boolean'],
    ['word', 'date'],
    ['wide', 'int'],
    [`'2023-02-30' as word`, 'date'],
  ])('%s as %s fails, naming the column and not the value', async (column, type) => {
    const error = await read(column, type).catch((failure) => failure);
    expect(error).toMatchObject({ code: 'MAPPING_FAILED', statement: 't.q' });
    expect(error.reason).toMatch(/^column "(word|wide)" holds a value that is not [a-z ]+$/);
  });

  test('a jdbcType converts only where it says what the Java field was', async () => {
    const types = { small: 'VARCHAR', price: 'INTEGER', doc: 'LONGVARCHAR', day: 'TIMESTAMP', word: 'INTEGER' };
    const mappings = Object.entries({ ...types, moment: 'VARCHAR', raw: 'LONGVARCHAR' }).map(
      ([name, type]) => `<result property="${name}" column="${name}" jdbcType="${type}"/>`,
    );
    const sql = 'select * from sample';
    expect(await one(mapped(mappings.join(''), sql))).toMatchObject({
      moment: '2024-02-29 23:30:00',
      raw: 'hi',
      small: '7',
      price: 2.75,
      doc: '{"a": [1]}',
      day: new Date('2024-02-29'),
      word: 'secret',
    });
    expect(await one(mapped(mappings.join(''), sql, 'type="map"'))).toMatchObject({ small: 7, price: '2.75' });
  });

  test.runIf(engine === 'mysql')('a wide BIT column is bytes, and its number when one is asked for', async () => {
    const mappings = ['int', 'boolean', 'byte[]'].map(
      (type, at) => `<result property="v${at}" column="bits" javaType="${type}"/>`,
    );
    const { list } = await open(mapped(mappings.join(''), 'select bits from flags order by bits'));
    expect(await list()).toEqual([
      { v0: 0, v1: false, v2: Buffer.from([0, 0]) },
      { v0: 0x3132, v1: true, v2: Buffer.from('12') },
    ]);
  });

  test('selectMap keeps the last row of each instant', async () => {
    const { db } = await open(
      mapped(
        '<result property="at" column="moment" javaType="date"/>',
        'select moment, 1 as n from sample union all select moment, 2 from sample',
      ),
    );
    expect([...(await db.selectMap('t.q', {}, 'at')).values()]).toMatchObject([{ n: 2 }]);
  });

  test('the setting bigint picks one type, and never rounds', async () => {
    const both = (bigint) => read('small, wide', 'map', { settings: { bigint } });
    expect(await both('bigint')).toEqual({ small: 7n, wide: 9007199254740993n });
    expect(await both('string')).toEqual({ small: '7', wide: '9007199254740993' });
    await expect(both('number')).rejects.toThrow('column "wide"');
  });

  const roundTrip = (typing, value, options = {}) => {
    const attributes = Object.entries(typing).map(([name, text]) => `${name}="${text}"`);
    const placeholder = `#{value, ${attributes.join(', ').replaceAll('"', '')}}`;
    const mappings = `<result property="back" column="v" ${attributes.join(' ')}/><result property="stored" column="v" javaType="string"/>`;
    return one(mapped(mappings, `select ${placeholder} as v`), options, { value });
  };

  test('json is ready-made, and answers to the name of an application handler', async () => {
    expect(await roundTrip({ typeHandler: 'json' }, ['é'])).toEqual({ back: ['é'], stored: '["é"]' });
    const typeAliases = { ListTypeHandler: 'json' };
    expect(await roundTrip({ typeHandler: 'com.example.ListTypeHandler' }, [1], { typeAliases })).toMatchObject({
      back: [1],
    });
    await expect(read('word', 'json')).rejects.toThrow(/column "word": the value is not valid JSON/);
  });

  test('enums are stored by name or by position', async () => {
    const typeHandlers = { named: enumByName(Size), counted: enumByOrdinal(Size) };
    expect(await roundTrip({ typeHandler: 'named' }, Size.Large, { typeHandlers })).toEqual({
      back: 5,
      stored: 'Large',
    });
    expect(await roundTrip({ typeHandler: 'counted' }, Size.Large, { typeHandlers })).toEqual({ back: 5, stored: '1' });
    await expect(roundTrip({ typeHandler: 'named' }, 9, { typeHandlers })).rejects.toThrow('Small, Large');
  });

  test("MyBatis's enum handlers use an enum in typeAliases", async () => {
    const typeAliases = { Colour: { enum: ['RED', 'BLUE'] } };
    const ordinal = 'org.apache.ibatis.type.EnumOrdinalTypeHandler';
    const byPosition = { back: 'BLUE', stored: '1' };
    expect(await roundTrip({ javaType: 'a.Colour' }, 'BLUE', { typeAliases })).toEqual({
      back: 'BLUE',
      stored: 'BLUE',
    });
    expect(await roundTrip({ javaType: 'a.Colour', typeHandler: ordinal }, 'BLUE', { typeAliases })).toEqual(
      byPosition,
    );
    const settings = { defaultEnumTypeHandler: ordinal };
    expect(await roundTrip({ javaType: 'Colour' }, 'BLUE', { typeAliases, settings })).toEqual(byPosition);
  });

  test('a discriminator on an enum matches the names of its members', async () => {
    const mappings = `<discriminator column="size" javaType="Size"><case value="Large"><result property="large" column="size"/></case></discriminator>`;
    const options = { typeAliases: { Size: { enum: Size } } };
    expect(await one(mapped(mappings, `select 'Large' as size`), options)).toEqual({ large: 'Large' });
  });

  test('a discriminator on a double matches it as Java prints it', async () => {
    const mappings = `<discriminator column="small" javaType="double"><case value="7.0"><result property="seven" column="small"/></case></discriminator>`;
    expect(await one(mapped(mappings, 'select small from sample'))).toEqual({ seven: 7 });
  });

  test('a handler for a class binds its instances and fills fields of that type', async () => {
    const options = { typeHandlers: { moneyHandler }, typeAliases: { Row: { fields: { total: Money } } } };
    const elements = typed('Row', 'select #{price} + 1 as total');
    expect(await one(elements, options, { price: new Money(4) })).toStrictEqual({ total: new Money(5) });
    expect(await one(elements, options, new Money(4))).toStrictEqual({ total: new Money(5) });
  });

  test('fromNull and toNull stand in for NULL', async () => {
    const handler = { toSql: String, fromSql: String };
    const typeHandlers = { reads: { ...handler, fromNull: () => 'none' }, binds: { ...handler, toNull: () => '-' } };
    expect(await roundTrip({ typeHandler: 'reads' }, null, { typeHandlers })).toEqual({ back: 'none', stored: null });
    expect(await roundTrip({ typeHandler: 'binds' }, null, { typeHandlers })).toEqual({ back: '-', stored: '-' });
  });

  test('an unknown handler loads, and fails only the statements that use it', async () => {
    const elements = `${mapped('<result property="x" column="word" typeHandler="com.example.MonyHandler"/>', 'select word from sample')}
      <select id="other" resultMap="m">select small from sample</select>`;
    const { db, list } = await open(elements, { typeHandlers: { MoneyHandler: moneyHandler } });
    expect(await db.selectOne('t.other')).toEqual({ small: 7 });
    await expect(list()).rejects.toMatchObject({
      code: 'NOT_REGISTERED',
      message: expect.stringMatching(/^t\.q: .*com\.example\.MonyHandler.*did you mean "MoneyHandler"/),
    });
  });

  test('a generated key takes the type of its field', async () => {
    class Keyed {
      id = undefined;
    }
    const insert =
      '<insert id="add" useGeneratedKeys="true" keyProperty="id">insert into keyed (n) values (1)</insert>';
    const { db } = await open(insert, { typeAliases: { Keyed: { class: Keyed, fields: { id: 'string' } } } });
    const rows = [new Keyed(), {}];
    for (const row of rows) await db.insert('t.add', row);
    expect(rows.map(({ id }) => id)).toEqual(['1', 2]);
  });

  test.each([
    [{ typeHandlers: { half: { toSql: String } } }, 'typeHandlers.half must be an object with toSql and fromSql'],
    [{ typeAliases: { Row: 5 } }, 'typeAliases.Row must be a class'],
    [{ typeAliases: { Row: { feilds: {} } } }, 'did you mean "fields"'],
  ])('%j is refused', async (options, message) => {
    await expect(open('', options)).rejects.toThrow(message);
  });
});
