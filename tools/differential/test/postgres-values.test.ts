import fc from 'fast-check';
import { describe } from 'vitest';
import { useDatabase } from './rewrites/database.js';
import { compareTwins } from './twins.js';

// The plain twin is the server's own reading of a literal, with none of the driver's code.

const texts = fc.oneof(
  fc.constantFrom('', 'NULL', ' a ', '{a,b}', '"', '\\', "o'", '$1', '?', '007', 'é😀'),
  fc.string({ unit: 'grapheme-ascii' }),
);
const moments = fc
  .tuple(fc.date({ min: new Date('0001-01-02'), max: new Date('9999-12-30'), noInvalidDate: true }), fc.nat(999))
  .map(([date, microseconds]) => date.toISOString().replace('Z', `${String(microseconds).padStart(3, '0')}Z`));

/** By type, the text of its values. */
const literals = {
  int2: fc.integer({ min: -32_768, max: 32_767 }),
  int4: fc.integer(),
  int8: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  numeric: fc.tuple(fc.bigInt(), fc.nat(999)).map((parts) => parts.join('.')),
  float8: fc.double({ noNaN: true, noDefaultInfinity: true, min: -1e300, max: 1e300 }).map((value) => value + 0),
  bool: fc.boolean(),
  text: texts,
  bytea: fc.uint8Array().map((bytes) => `\\x${Buffer.from(bytes).toString('hex')}`),
  uuid: fc.uuid(),
  mood: fc.constantFrom('glad', 'NULL', 'a,"b'),
  date: moments.map((text) => text.slice(0, 10)),
  time: moments.map((text) => text.slice(11, -1)),
  timestamp: fc.oneof(moments, fc.constantFrom('infinity', '-infinity', '0044-03-15 12:00:00 BC')),
  timestamptz: fc.oneof(moments, fc.constantFrom('infinity', '-infinity', '12345-01-01 00:00:00Z')),
  interval: fc.tuple(fc.integer({ min: -99, max: 99 }), fc.integer()).map(([a, b]) => `${a} months ${b} seconds`),
};

const mapper = `<select id="read" resultType="map">select 1 as id, \${literal} as value</select>
  <insert id="store">insert into kept (\${column}) values (#{value})</insert>
  <select id="compare" resultType="map">
    select \${column}::text as stored, (\${literal})::text as written, \${column} = #{value} as found from kept
  </select>`;
const columns = Object.keys(literals).map((type) => `one_${type} ${type}, many_${type} ${type}[]`);
const schema = [`create type mood as enum ('glad', 'NULL', 'a,"b')`, `create table kept (${columns.join()})`];

const quoted = (value) => (value === null ? 'null' : `'${String(value).replaceAll("'", "''")}'`);
const values = fc.oneof(
  ...Object.entries(literals).flatMap(([type, text]) => [
    text.map((one) => ({ column: `one_${type}`, literal: `${quoted(one)}::${type}` })),
    fc
      .array(fc.option(text), { maxLength: 4 })
      .map((many) => ({ column: `many_${type}`, literal: `array[${many.map(quoted).join()}]::${type}[]` })),
  ]),
);

describe('on postgres', () => {
  const database = useDatabase('postgres', mapper, schema);

  compareTwins('a value that was read is stored and found as its literal is', {
    cases: values,
    quickRuns: 120,
    compare: (params, agree) =>
      database.inSession('', async (session) => {
        const { value } = await session.selectOne('m.read', params);
        await session.insert('m.store', { ...params, value });
        const { stored, written, found } = await session.selectOne('m.compare', { ...params, value });
        agree({ stored, found }, { stored: written, found: true }, params.literal);
      }),
  });
});
