import { readFileSync } from 'node:fs';
import {
  createSessionFactory,
  defineMapper,
  insert,
  remove,
  selectCursor,
  selectList,
  selectMap,
  selectOne,
  selectPage,
  update,
} from 'tybatis';
import { describe, expect, test } from 'vitest';
import { folderWith, mapper, refusalOf } from '../load/mapper-files.js';
import { engines, openBank } from '../support/bank.js';

async function bound(declared, engine = 'sqlite', ...more) {
  const { db, sent } = await openBank(engine, { mappers: [declared, ...more] });
  return { db, sent, methods: db.getMapper(declared) };
}

describe.each(engines)('on %s', (engine) => {
  test('every kind of method', async () => {
    const all = 'select id, name from account order by id';
    const { methods, db } = await bound(
      defineMapper('m', {
        fromXml: selectOne(),
        one: selectOne('select name from account where id = #{id}'),
        count: selectOne('select count(*) from account', { resultType: 'int' }),
        list: selectList(all),
        map: selectMap(all, { mapKey: 'name' }),
        page: selectPage(all),
        cursor: selectCursor(all),
        add: insert('insert into account (name) values (#{name})', { keyProperty: 'id' }),
        rename: update('update account set name = #{name} where id = #{id}'),
        drop: remove('delete from account where id > #{id}'),
      }),
      engine,
      folderWith('<select id="fromXml" resultType="string">select name from account where id = #{id}</select>'),
    );
    const [ann, bob] = [
      { id: 1, name: 'ann' },
      { id: 2, name: 'bob' },
    ];
    expect(await methods.fromXml({ id: 2 })).toBe('bob');
    expect([await methods.one(1), await methods.one({ id: 9 })]).toEqual([{ name: 'ann' }, null]);
    expect(await methods.list()).toEqual([ann, bob]);
    expect(await methods.map()).toEqual(new Map(Object.entries({ ann, bob })));
    expect(await methods.page(undefined, { page: 2, pageSize: 1 })).toEqual({
      items: [bob],
      total: 2,
      page: 2,
      pageSize: 1,
    });
    const streamed = [];
    for await (const row of methods.cursor()) streamed.push(row);
    expect(streamed).toEqual([ann, bob]);

    const added = { name: 'cy' };
    expect([await methods.add(added), added.id]).toEqual([1, 3]);
    expect([await methods.rename({ id: 3, name: 'di' }), await methods.drop(1)]).toEqual([1, 2]);
    expect(await db.selectOne('m.count')).toBe(1);
  });

  test('selectKey, and SQL for each database', async () => {
    const { methods } = await bound(
      defineMapper('m', {
        add: insert('insert into account (id, name) values (#{id}, #{name})', {
          selectKey: [
            { statement: 'select max(id) + 10 from account', keyProperty: 'id', before: true, resultType: 'int' },
            { statement: '<script>select 20</script>', keyProperty: 'id', before: true, databaseId: 'sqlite' },
          ],
        }),
        engine: selectOne("select 'mysql'", { resultType: 'string', byDatabaseId: { sqlite: "select 'sqlite'" } }),
      }),
      engine,
    );
    const account = { name: 'cy' };
    await methods.add(account);
    expect([account.id, await methods.engine()]).toEqual([engine === 'mysql' ? 12 : 20, engine]);
  });
});

test('positional arguments go by name and by number, with the call options after them', async () => {
  const { methods } = await bound(
    defineMapper('m', {
      named: selectOne('select #{a} as a, #{param2} as b, #{b.x} as c', { params: ['a', 'b'] }),
      numbered: selectOne('select #{param1} as a, #{arg1} as b', { params: 2 }),
      page: selectPage('select name from account where id >= #{from} order by id', { params: ['from'] }),
      add: insert('insert into account (name, balance) values (#{account.name}, #{balance})', {
        params: ['account', 'balance'],
        keyProperty: 'account.id',
      }),
      addAll: insert(
        '<script>insert into account (name) values <foreach collection="all" item="a" separator=",">(#{a.name})</foreach></script>',
        { params: ['all'], keyProperty: 'id' },
      ),
    }),
  );
  expect(await methods.named('x', null)).toEqual({ a: 'x', b: null, c: null });
  expect(await methods.numbered('x', 'y')).toEqual({ a: 'x', b: 'y' });
  expect((await methods.page(2, { page: 1, pageSize: 5 })).items).toEqual([{ name: 'bob' }]);
  await expect(methods.numbered(1, 2, { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: 'ABORTED' });
  const account = { name: 'cy' };
  await methods.add(account, 5);
  const more = [{ name: 'di' }, { name: 'ed' }];
  await methods.addAll(more);
  expect([account, ...more].map(({ id }) => id)).toEqual([3, 4, 5]);
});

test('result maps and fragments are shared with XML both ways', async () => {
  const joined =
    'select a.id, a.name, e.id as e_id, e.amount as e_amount from account a left join entry e on e.account_id = a.id';
  const declared = defineMapper(
    'code',
    {
      pay: insert('insert into entry (account_id, amount) values (1, 5), (1, 7)'),
      joined: selectList('<script><include refid="joined"/> <include refid="m.order"/></script>', {
        resultMap: 'account',
      }),
      entriesOf: selectList('select id, amount from entry where account_id = #{id} order by id', {
        resultMap: 'm.entry',
      }),
      nested: selectOne('select id, name from account where id = 1', {
        results: [
          { property: 'owner', column: 'name' },
          { property: 'entries', column: 'id', many: { select: 'entriesOf' } },
          { property: 'later', column: '{id=id}', many: { select: 'entriesOf', fetchType: 'lazy' } },
        ],
      }),
    },
    {
      fragments: { joined },
      resultMaps: {
        account: {
          extends: 'm.named',
          results: [
            { property: 'id', id: true },
            { property: 'entries', many: { resultMap: 'm.entry', columnPrefix: 'e_' } },
          ],
        },
      },
    },
  );
  const xml = `<sql id="order">order by a.id, e.id</sql>
    <resultMap id="named" type="A"><result property="name" column="name"/></resultMap>
    <resultMap id="entry" type="E"><id property="id" column="id"/><result property="sum" column="amount"/></resultMap>
    <select id="joined" resultMap="code.account"><include refid="code.joined"/> <include refid="order"/></select>`;
  const { methods, db } = await bound(declared, 'sqlite', folderWith(xml));
  await methods.pay();
  const entries = [
    { id: 1, sum: 5 },
    { id: 2, sum: 7 },
  ];
  const accounts = [
    { id: 1, name: 'ann', entries },
    { id: 2, name: 'bob', entries: [] },
  ];
  expect([await methods.joined(), await db.selectList('m.joined')]).toEqual([accounts, accounts]);
  const nested = await methods.nested();
  expect(nested).toMatchObject({ owner: 'ann', entries });
  expect(nested.later.then).toBeTypeOf('function');
  expect(await nested.later).toEqual(entries);
});

test('classes, constructor arguments and discriminators', async () => {
  class Account {
    constructor(name) {
      this.name = name;
    }
  }
  class Rich extends Account {}
  const { methods } = await bound(
    defineMapper('m', {
      all: selectList('select name as owner, balance from account order by id', {
        resultMap: {
          type: Account,
          autoMapping: false,
          constructorArgs: [{ column: 'owner' }],
          discriminator: { column: 'balance', cases: { 100: { type: Rich, results: [{ property: 'balance' }] } } },
        },
      }),
    }),
  );
  expect(await methods.all()).toStrictEqual([Object.assign(new Rich('ann'), { balance: 100 }), new Account('bob')]);
});

test('providers write SQL, a script or a builder, and see the variables', async () => {
  const declared = defineMapper('m', {
    plain: selectOne(({ column }) => `select ${column} from \${table} where id = #{id}`),
    script: selectOne(() => '<script>select 1 <where><if test="id != null">and id = #{id}</if></where></script>'),
    builder: selectOne(() => ({ toString: () => 'select 2' })),
    broken: selectOne(() => '<script><include refid="x"/></script>'),
    forgetful: selectOne(() => undefined),
  });
  await using db = await createSessionFactory({ mappers: [declared], variables: { table: 'account' } });
  expect(db.render('plain', { column: 'name', id: 1 })).toEqual({
    sql: 'select name from account where id = ?',
    values: [1],
  });
  expect(db.render('script', { id: 1 }).sql).toMatch(/^select 1\s+WHERE\s+id = \?$/);
  expect(db.render('builder').sql).toBe('select 2');
  expect(() => db.render('broken')).toThrow(/m\.broken: [^]*cannot hold <include>/);
  expect(() => db.render('forgetful')).toThrow('m.forgetful');
});

test('plain SQL may compare with < and quote a tag', async () => {
  const sql = `select '<where>', "<if test='a'>" from t where a <if (b = 'x', 1, 2) and c <trim (d)`;
  await using db = await createSessionFactory({ mappers: [defineMapper('m', { s: selectOne(sql) })] });
  expect(db.render('s').sql).toBe(sql);
});

test('a namespace cache, shared through cacheRef', async () => {
  const reader = defineMapper(
    'r',
    { n: selectOne('select 1 as n'), fresh: selectOne('select 2', { useCache: false }) },
    { cache: { size: 5 } },
  );
  const flusher = defineMapper('f', { flush: selectOne('select 3', { flushCache: true }) }, { cacheRef: 'r' });
  const { methods, db, sent } = await bound(reader, 'sqlite', flusher);
  for (const call of [methods.n, methods.n, methods.fresh, methods.fresh, db.getMapper(flusher).flush, methods.n])
    await call();
  expect(sent).toEqual(['r.n', 'r.fresh', 'r.fresh', 'f.flush', 'r.n']);
});

test('a session binds the mapper to its own transaction', async () => {
  const declared = defineMapper('m', {
    clear: remove('delete from account'),
    all: selectList('select id from account'),
  });
  const { methods, db } = await bound(declared);
  await using session = db.openSession();
  expect(await session.getMapper(declared).clear()).toBe(2);
  await session.rollback();
  expect(await methods.all()).toHaveLength(2);
});

test('all faults come at once, each at its line of this file', async () => {
  const selfish = { results: [] };
  selfish.results.push({ property: 'self', one: { resultMap: selfish } });
  const declared = defineMapper('m', {
    fromXmll: selectOne(),
    fromXml: update(),
    misspelt: selectOne('select 1', { resultTyp: 'int' }),
    mistyped: insert('insert', { timeout: '5' }),
    keyless: selectMap('select 1'),
    misplaced: selectList({ resultMap: 'r' }),
    unclosed: selectList('<script>select <if test="a">1</script>'),
    dangling: selectList('select 1', { results: [{ property: 'a', column: 'a', one: { select: 'gone' } }] }),
    unparsable: selectList('<script><if test="a =="/></script>'),
    unscripted: selectList('select 1 <if test="a">, 2</if>'),
    lostKey: insert('insert', { params: 2, keyProperty: 'id' }),
    endless: selectList('select 1', { resultMap: selfish }),
  });
  const xml = mapper('<select id="fromXml">1</select><select id="misplaced">1</select>');
  const { faults } = await refusalOf(createSessionFactory({ mappers: [declared, folderWith({ 'm.xml': xml })] }));
  expect(faults.map(({ message }) => message)).toEqual([
    'there is no statement "m.fromXmll"; did you mean "m.fromXml"?',
    'the method is declared as update, but its statement is <select>',
    'selectOne has no option "resultTyp"; did you mean "resultType"?',
    'timeout of insert takes number, not string',
    'selectMap needs a mapKey',
    'a method without SQL cannot have resultMap',
    expect.stringContaining('Missing end tag for element if'),
    'there is no statement "m.gone"',
    expect.stringContaining('"a =="'),
    'SQL with a tag such as <if> must stand inside <script>...</script>',
    expect.stringContaining('as in "param1.id"'),
    expect.stringContaining('a result map holds itself'),
  ]);
  const lines = readFileSync(import.meta.filename, 'utf8').split('\n');
  expect(faults.map(({ file, line }) => `${file} ${lines[line - 1].trim().split(':')[0]}`)).toEqual(
    Object.keys(declared.methods).map((name) => `${import.meta.filename} ${name}`),
  );
});

test('a mapper that the factory was not given says so when it is called', async () => {
  await using db = await createSessionFactory({ mappers: [] });
  const methods = db.getMapper(defineMapper('m', { one: selectOne('select 1') }));
  await expect(methods.one()).rejects.toThrow("is among the factory's mappers");
});
