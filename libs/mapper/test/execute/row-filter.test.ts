import { AsyncLocalStorage } from 'node:async_hooks';
import { scratchDatabase, scratchFolder } from '@tybatis/testing';
import { createSessionFactory, rowFilter } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { sqlite } from 'tybatis/sqlite';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { engines } from '../support/bank.js';

const callers = new AsyncLocalStorage();
const as = (tenant, work, depts = [10, 20]) => callers.run({ tenant, depts }, work);
const tenants = rowFilter({ column: 'tenant_id', value: () => callers.getStore()?.tenant, except: ['word'] });
const depts = rowFilter({ column: 'dept_id', value: () => callers.getStore().depts, tables: ['line'] });
const unfiltered = (work) => tenants.off(() => depts.off(work));
const refused = (reason) => ({ code: 'FILTER_REFUSED', reason: expect.stringContaining(reason) });

const statements = `
  <select id="run" resultType="map">\${sql}</select>
  <update id="change">\${sql}</update>
  <resultMap id="eager" type="Note"><id property="id" column="id"/>
    <collection property="lines" column="id" select="lines"/></resultMap>
  <resultMap id="lazy" type="Note"><id property="id" column="id"/>
    <collection property="lines" column="id" select="lines" fetchType="lazy"/></resultMap>
  <resultMap id="joined" type="Note"><id property="id" column="id"/>
    <collection property="lines" ofType="int"><result column="line"/></collection></resultMap>
  <select id="lines" resultType="int">select id from line where note_id = #{id} order by id</select>
  <select id="notes" resultMap="eager">select id from note order by id</select>
  <select id="lazyNotes" resultMap="lazy">select id from note order by id</select>
  <select id="words" resultMap="eager">select id from word order by id</select>
  <select id="joined" resultMap="joined">
    select n.id, l.id as line from note n left join line l on l.note_id = n.id order by n.id, l.id</select>
  <insert id="add" useGeneratedKeys="true" keyProperty="id">insert into note (body) values (#{body})</insert>
  <insert id="addAll" useGeneratedKeys="true" keyProperty="id">insert into note (tenant_id, body) values
    <foreach collection="list" item="n" separator=",">(#{n.tenantId}, #{n.body})</foreach></insert>
  <insert id="addCounted"><selectKey keyProperty="body" order="BEFORE" resultType="string">
    select count(*) from note</selectKey>insert into note (body) values (#{body})</insert>`;

describe.each(engines)('on %s', (engine) => {
  let db, scratch, folder;
  let sent = [];
  const run = (sql, params) => db.selectList('m.run', { sql, ...params });
  const change = (sql, params) => db.update('m.change', { sql, ...params });
  const stored = async (where = 'id > 4') =>
    (await unfiltered(() => run(`select tenant_id, body from note where ${where} order by id`))).map(Object.values);

  beforeAll(async () => {
    scratch = engine === 'mysql' ? await scratchDatabase() : undefined;
    folder = scratchFolder({
      'm.xml': `<mapper namespace="m">${statements}</mapper>`,
      'cached.xml': `<mapper namespace="cached"><cache/>${statements}</mapper>`,
    });
    const options = { multipleStatements: true };
    const widens = { statement: ({ sql, values }) => ({ sql: sql.replace('/* widen */', 'or 1 = 1'), values }) };
    db = await createSessionFactory({
      dataSource: scratch ? mysql(scratch.url, options) : sqlite(':memory:', options),
      mappers: [folder.path],
      settings: { substitution: 'raw' },
      plugins: [tenants, depts, widens],
      onStatement: ({ sql }) => sent.push(sql),
    });
    const key = engine === 'mysql' ? 'int primary key auto_increment' : 'integer primary key';
    await change(`create table note (id ${key}, tenant_id int, body varchar(20) unique);
      create table line (id int primary key, tenant_id int, dept_id int, note_id int);
      create table word (id int); insert into word values (1)`);
  });

  beforeEach(async () => {
    await unfiltered(() =>
      change(`delete from note; delete from line;
        insert into note values (1, 1, 'a'), (2, 2, 'b'), (3, 1, 'c'), (4, 1, 'd');
        insert into line values (1, 1, 10, 1), (2, 2, 10, 1), (3, 1, 20, 1), (4, 1, 30, 3), (5, 2, 10, 2)`),
    );
    sent = [];
  });

  afterAll(async () => {
    await db.close();
    await scratch?.drop();
    await folder.remove();
  });

  const first = [
    { id: 1, lines: [1, 3] },
    { id: 3, lines: [] },
    { id: 4, lines: [] },
  ];

  test('nested selects stay batched, and pages stay pages', async () => {
    expect(await as(1, () => db.selectList('m.notes'))).toEqual(first);
    expect(sent).toHaveLength(2);
    sent = [];
    const page = await as(1, () => db.selectPage('m.joined', {}, { page: 1, pageSize: 2 }));
    expect(page).toMatchObject({ items: first.slice(0, 2), total: 3 });
    const limited = () => sent.splice(0).map((sql) => /limit/i.test(sql));
    const underFilter = limited();
    await unfiltered(() => db.selectPage('m.joined', {}, { page: 1, pageSize: 2 }));
    expect(underFilter).toEqual(limited());
    await as(1, () => db.selectPage('m.run', { sql: 'select id from note order by id' }, { page: 1, pageSize: 2 }));
    expect(limited()).toContain(true);
  });

  test('a long expression keeps its label, in a page too', async () => {
    const label = '(select count(*) from line where line.note_id = note.id and line.id < 1000000 + 1000000)';
    const sql = `select ${label} from note group by id order by id`;
    const page = await as(1, () => db.selectPage('m.run', { sql }, { page: 1, pageSize: 1 }));
    expect(page).toMatchObject({ items: [{ [label]: 2 }], total: 3 });
  });

  test('a cursor and a lazy property belong to the caller who opened them, whoever reads them', async () => {
    const cursor = as(1, () => db.selectCursor('m.notes'));
    const [note] = await as(1, () => db.selectList('m.lazyNotes'));
    const read = [];
    await as(2, () =>
      unfiltered(async () => {
        for await (const row of cursor) read.push(row);
        expect(await note.lines).toEqual([1, 3]);
      }),
    );
    expect(read).toEqual(first);
  });

  test.each([
    ['the namespace cache', (work) => work('cached')],
    ['the session cache', (work) => db.transactions.run(() => work('m'))],
  ])('%s keeps callers apart, where only a nested select is filtered too', (_name, within) =>
    within(async (namespace) => {
      const lines = async () => (await db.selectOne(`${namespace}.words`)).lines;
      for (let round = 0; round < 2; round += 1) {
        expect(await unfiltered(lines)).toEqual([1, 2, 3]);
        expect(await as(1, lines)).toEqual([1, 3]);
        expect(await as(2, lines)).toEqual([2]);
        expect(await as(1, lines, [20])).toEqual([3]);
        expect(await as(1, lines, [])).toEqual([]);
        await expect(lines()).rejects.toMatchObject(refused('no value'));
        expect(await as(2, () => db.selectList(`${namespace}.notes`))).toEqual([{ id: 2, lines: [5] }]);
        expect(await as(1, () => db.selectList(`${namespace}.notes`))).toEqual(first);
      }
    }),
  );

  test('off is for one filter, and for one flow of calls', async () => {
    const count = async () => (await run('select id from line')).length;
    const later = () => new Promise((resolve) => setImmediate(resolve)).then(count);
    const counts = as(1, () => Promise.all([tenants.off(later), later(), depts.off(later), unfiltered(later)]));
    expect(await counts).toEqual([4, 2, 3, 5]);
  });

  test('a call with no value is refused by name, unless it uses no covered table', async () => {
    for (const value of [undefined, null, '', NaN, [1, null], {}, Promise.resolve(1), true]) {
      await expect(as(value, () => db.selectList('m.notes'))).rejects.toMatchObject({
        code: 'FILTER_REFUSED',
        statement: 'm.notes',
      });
    }
    await expect(tenants.off(() => run('select * from line'))).rejects.toMatchObject(refused('value() failed'));
    expect(sent).toEqual([]);
    expect(await run('with w as (select id from word) select * from w')).toEqual([{ id: 1 }]);
  });

  test('no later plugin, pasted text or second statement gets around it', async () => {
    expect(await as(2, () => run('select id from note where id = 0 /* widen */'))).toEqual([{ id: 2 }]);
    const sql = "update note set body = '?' where id = #{id}; delete from note where id <> #{id}";
    await as(1, () => change(sql, { id: 3 }));
    expect(await stored('1 = 1')).toEqual([
      [2, 'b'],
      [1, '?'],
    ]);
  });

  test('a common table inside a nested WITH never turns into the table that it hides', async () => {
    const sql = `with note as (select 0 as id) select * from
      (with c as (select id from note), note as (select id from note) select id from c) q`;
    const rows = await as(1, () => run(sql)).catch(() => []);
    expect(rows).not.toContainEqual({ id: 2 });
  });

  test('inserts are filled and get their keys, alone, together and queued for several callers', async () => {
    const notes = [{ body: 'e' }, { body: 'f', tenantId: null }, { body: 'g', tenantId: '2' }];
    await as(2, () => db.insert('m.addAll', notes));
    const queued = ['h', 'i', 'j', 'k', 'l', 'm'].map((body) => ({ body }));
    await using session = db.openSession({ executorType: 'BATCH' });
    sent = [];
    for (const [index, note] of queued.entries()) await as(1 + (index % 2), () => session.insert('m.add', note));
    await as(3, () => session.commit());
    expect(sent.length).toBeLessThan(3);
    await as(1, () => db.insert('m.addCounted', {}));

    expect((await stored()).join(' ')).toBe('2,e 2,f 2,g 1,h 2,i 1,j 2,k 1,l 2,m 1,6');
    for (const { id, body } of [...notes, ...queued]) expect(await stored(`id = ${id}`)).toMatchObject([{ 1: body }]);
  });

  test('no write gives a row to another caller', async () => {
    const notOurs = refused("not the caller's");
    const notes = [{ body: 'e' }, { body: 'f', tenantId: 2 }];
    await expect(as(1, () => db.insert('m.addAll', notes))).rejects.toMatchObject(notOurs);
    for (const value of ['2', "'2'", '#{other}', '#{nothing}', 'case id when 1 then #{own} else #{other} end']) {
      const moving = as(1, () => change(`update note set tenant_id = ${value}`, { own: 1, other: 2, nothing: null }));
      await expect(moving).rejects.toMatchObject(notOurs);
    }
    expect(sent).toEqual([]);
    expect(await as(1, () => change('update note set tenant_id = #{own}', { own: 1 }))).toBe(3);
  });

  test('with a list, a new row must name one of its values, and a row can move among them', async () => {
    await expect(as(1, () => change('insert into line (id) values (6)'))).rejects.toMatchObject(refused('2 values'));
    await as(1, () => change('insert into line (id, dept_id) values (6, 20)'));
    await as(1, () => change('insert into line (id) values (7)'), [30]);
    expect(await as(1, () => change('update line set dept_id = 10'))).toBe(3);
    const rows = await unfiltered(() => run('select tenant_id, dept_id from line where id > 5 order by id'));
    expect(rows.map(Object.values).join(' ')).toBe('1,10 1,30');
  });

  test("an upsert on a key without the tenant fails at another tenant's row", async () => {
    const onKey = engine === 'mysql' ? 'on duplicate key update' : 'on conflict do update set';
    const upsert = (verb, id) => change(`${verb} into note (id, body) values (${id}, 'new') ${onKey} body = 'changed'`);
    for (const verb of ['insert', engine === 'mysql' ? 'insert ignore' : 'insert or ignore'])
      await expect(as(1, () => upsert(verb, 2))).rejects.toMatchObject({ code: 'DUPLICATE_KEY' });
    await as(1, () => upsert('insert', 1));
    await as(1, () => upsert('insert', 9));
    await as(1, () => change(`insert into line (id, dept_id) values (1, 10) ${onKey} note_id = 7`));
    const otherDept = as(1, () => change(`insert into line (id, dept_id) values (4, 10) ${onKey} note_id = 7`));
    await expect(otherDept).rejects.toMatchObject({ code: 'DUPLICATE_KEY' });
    expect((await stored('id in (1, 2, 9)')).join(' ')).toBe('1,changed 2,b 1,new');
  });
});

test.each([
  [undefined, 'value must be a function'],
  [{ column: 't', value: 1 }, 'value must be a function'],
  [{ column: 'n.t', value: () => 1 }, 'column must be'],
  [{ column: 't', value: () => 1, tables: [] }, 'tables is empty'],
  [{ column: 't', value: () => 1, tables: 'note' }, 'tables must be a list'],
  [{ column: 't', value: () => 1, tables: ['`note`'] }, 'without quotes'],
  [{ column: 't', value: () => 1, tables: ['a'], except: ['b'] }, 'not both'],
  [{ column: 't', value: () => 1, table: ['a'] }, 'did you mean "tables"'],
])('refuses the options %j', (options, reason) => {
  expect(() => rowFilter(options)).toThrow(reason);
});
