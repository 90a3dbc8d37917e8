import { describe, expect, test } from 'vitest';
import { useLibrary } from '../support/library.js';

const open = useLibrary('sqlite', ['create table note (id integer primary key, body text)']);
const echo = "#{name} || ' ' || date(#{at}) || ' ' || hex(#{bytes})";
const add = (id, attributes, selectKey = '') =>
  `<insert id="${id}" ${attributes}>${selectKey} insert into note values (#{id}, ${echo})</insert>`;
const selectKey = (order, sql) => `<selectKey order="${order}" keyProperty="id" resultType="int">${sql}</selectKey>`;
const elements = `
  <select id="echo" resultType="string">select ${echo}</select>
  <select id="flushing" resultType="string" flushCache="true">select ${echo}</select>
  <select id="byId" resultType="string">select body from note where id = #{id}</select>
  ${add('add', 'useGeneratedKeys="true" keyProperty="id"')}
  ${add('keyBefore', '', selectKey('BEFORE', 'select coalesce(max(id), 0) + 1 from note'))}
  ${add('keyAfter', '', selectKey('AFTER', 'select last_insert_rowid()'))}`;
const asMade = 'first 2030-01-01 01';

/** Makes a call, and changes each of its parameters at once. */
function callThenChange(call) {
  const params: any = { name: 'first', at: new Date('2030-01-01T00:00:00Z'), bytes: Buffer.from([1]) };
  const result = call(params);
  params.name = 'second';
  params.at.setUTCDate(2);
  params.bytes[0] = 2;
  return { params, result };
}

describe('a call binds what its parameter held when it was made', () => {
  test.each(['t.echo', 't.flushing'])('%s', async (id) => {
    const { db } = await open(elements);
    expect(await callThenChange((params) => db.selectOne(id, params)).result).toBe(asMade);
  });

  test('a cursor', async () => {
    const { db } = await open(elements);
    const rows = [];
    for await (const row of callThenChange((params) => db.selectCursor('t.echo', params)).result) rows.push(row);
    expect(rows).toEqual([asMade]);
  });

  test.each(['t.add', 't.keyBefore', 't.keyAfter'])('%s', async (id) => {
    const { db } = await open(elements);
    const body = await db.transactions.run(async () => {
      const { params, result } = callThenChange((params) => db.insert(id, params));
      await result;
      return db.selectOne('t.byId', params);
    });
    expect(body).toBe(asMade);
  });

  test("a batch session's read, unless it waits for a queued write's key", async () => {
    const { db } = await open(elements);
    await using session = db.openSession({ executorType: 'BATCH' });
    expect(await callThenChange((params) => session.selectOne('t.echo', params)).result).toBe(asMade);
    const { params } = callThenChange((params) => session.insert('t.add', params));
    expect(await session.selectOne('t.byId', params)).toBe(asMade);
  });
});
