import { patience, tcpProxy } from '@tybatis/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { code, factory, failureOf, newDatabase, open, rows } from './support.js';

const schema = `create table pot (id serial primary key, name text unique, coins int default 0, tag uuid);
  insert into pot (name) values ('a'), ('b');
  create function open_pots(out pots refcursor) language plpgsql as $$ begin open pots for select id from pot order by id; end $$;
  create procedure count_pots(least_id int, out total int) language sql as 'select count(*)::int from pot where id >= least_id';
  create procedure unsettle() language plpgsql as $$ begin set timezone = 'Asia/Seoul'; perform set_config('app.who', 'x', false); end $$`;
const statements = `
  <insert id="add" useGeneratedKeys="true" keyProperty="id">insert into pot (name) values (#{name})</insert>
  <insert id="offer" useGeneratedKeys="true" keyProperty="id">
    insert into pot (name) values <foreach collection="list" item="p" separator=",">(#{p.name})</foreach> on conflict do nothing
  </insert>
  <update id="fill">update pot set coins = coins + 1 where id = #{id}</update>
  <select id="names" resultType="string">select name from pot order by id</select>
  <select id="many" resultType="int">select generate_series(1, 2000000000)</select>
  <resultMap id="pot" type="map"><id property="key" column="id"/></resultMap>
  <update id="open" statementType="CALLABLE">{call open_pots(#{pots,mode=OUT,jdbcType=CURSOR,resultMap=pot})}</update>
  <update id="count" statementType="CALLABLE">{call count_pots(#{id}, #{total,mode=OUT,jdbcType=INTEGER})}</update>`;

async function pots(options = {}) {
  const database = await newDatabase(schema);
  const source = open(database.url, options);
  return { database, source, ...(await factory(source, statements)) };
}

test('a transaction that swallowed a failure is never reported as committed, unless that was NESTED', async () => {
  const { db } = await pots();
  const add = (name) => db.insert('t.add', { name });
  const error = await failureOf(db.transactions.run(() => add('c').then(() => failureOf(add('a')))));
  expect(error).toMatchObject({ ...code('TRANSACTION_ROLLED_BACK'), cause: code('DUPLICATE_KEY') });
  await db.transactions.run(async () => {
    await add('d');
    expect(await failureOf(db.transactions.run(() => add('a'), { propagation: 'NESTED' }))).toMatchObject(
      code('DUPLICATE_KEY'),
    );
    await add('e');
  });
  expect(await db.selectList('t.names')).toEqual(['a', 'b', 'd', 'e']);
});

test('a serialization failure is retried, even when it was swallowed', async () => {
  const { db, database } = await pots();
  let attempts = 0;
  const work = async () => {
    await db.selectList('t.names');
    if ((attempts += 1) === 1) await database.query('update pot set coins = 10 where id = 1');
    await failureOf(db.update('t.fill', { id: 1 }));
  };
  await db.transactions.run(work, { isolation: 'REPEATABLE_READ', retries: 1 });
  expect([attempts, await database.query('select coins from pot where id = 1')]).toEqual([2, [{ coins: 11 }]]);
});

test('a timeout stops the statement on the server, and keeps the connection', async () => {
  const { source, database } = await pots({ connectionLimit: 1, cancelTimeoutMs: 30_000 });
  const before = await rows(source, 'select pg_backend_pid()');
  await expect(rows(source, 'select pg_sleep(600)', [], { timeoutMs: 50 })).rejects.toMatchObject(
    code('STATEMENT_TIMEOUT'),
  );
  expect(await database.query('select state from pg_stat_activity where pid = $1', before[0])).toEqual([
    { state: 'idle' },
  ]);
  expect(await rows(source, 'select pg_backend_pid()')).toEqual(before);
});

test('a cursor reads only as far as its loop, and leaving it harms no transaction', async () => {
  const { db } = await pots({ connectionLimit: 1 });
  const readSome = async () => {
    for await (const number of db.selectCursor('t.many')) if (number === 5000) return number;
  };
  expect(await readSome()).toBe(5000);
  await db.transactions.run(async () => {
    await db.insert('t.add', { name: 'c' });
    expect([await readSome(), await readSome()]).toEqual([5000, 5000]);
  });
  expect(await db.selectList('t.names')).toEqual(['a', 'b', 'c']);
});

test('routines give their OUT values outside a transaction, and leave no setting behind', async () => {
  const { db, source } = await pots({ connectionLimit: 1 });
  const params = { id: 2 };
  await db.update('t.open', params);
  await db.update('t.count', params);
  expect(params).toEqual({ id: 2, pots: [{ key: 1 }, { key: 2 }], total: 1 });
  await rows(source, 'call unsettle()');
  expect(await rows(source, "select current_setting('timezone'), current_setting('app.who')")).toEqual([['UTC', '']]);
});

test('no key is assigned when a row was left out, and queued inserts get theirs from one statement', async () => {
  const { db, sent, database } = await pots();
  const offered = [{ name: 'a' }, { name: 'c' }];
  expect(await db.insert('t.offer', offered)).toBe(1);
  expect(offered).toEqual([{ name: 'a' }, { name: 'c' }]);
  const queued = [...'defgh'].map((name) => ({ name }));
  sent.length = 0;
  await db.transactions.run(() => Promise.all(queued.map((pot) => db.insert('t.add', pot))), { executorType: 'BATCH' });
  expect(queued).toEqual(await database.query("select id, name from pot where name > 'c' order by name"));
  expect(sent).toHaveLength(1);
});

test('several statements take effect together', async () => {
  const { source, db } = await pots({ multipleStatements: true });
  const sql = 'insert into pot (name) values (?); insert into pot (name) values (?)';
  await expect(rows(source, sql, ['c', 'a'])).rejects.toMatchObject(code('DUPLICATE_KEY'));
  expect(await db.selectList('t.names')).toEqual(['a', 'b']);
});

test.each([true, false])("statements follow another session's DDL, with prepare %s", async (prepare) => {
  const { source, database } = await pots({ connectionLimit: 1, prepare });
  const connection = await source.acquire('primary');
  onTestFinished(() => connection.release());
  const width = async () =>
    (await rows(connection, 'select * from pot where id = ? or tag = ?', ['1', null]))[0].length;
  expect(await width()).toBe(4);
  await database.query('alter table pot add a int');
  expect(await width()).toBe(5);
  await database.query('alter table pot add b int, alter id type text');
  await connection.begin({ isolation: 'SERIALIZABLE' });
  expect(await width()).toBe(6);
  expect(await rows(connection, 'show transaction_isolation')).toEqual([['serializable']]);
  await connection.commit();
});

test('a connection keeps a bounded number of statements', async () => {
  const { source } = await pots({ connectionLimit: 1, maxPreparedStatements: 3 });
  for (let number = 0; number < 20; number += 1) await rows(source, `select ${number}, ?`, [1]);
  const [[count]] = await rows(source, 'select count(*) from pg_prepared_statements');
  expect(count).toBeGreaterThan(1);
  expect(count).toBeLessThanOrEqual(4);
});

test('a lost connection says whether the write may have been stored', async () => {
  const database = await newDatabase(schema);
  const proxy = await tcpProxy(database.url);
  onTestFinished(() => proxy.close());
  const { db } = await factory(open(proxy.url), statements);
  void proxy.swallowReply('insert into');
  await expect(db.insert('t.add', { name: 'c' })).rejects.toMatchObject(code('OUTCOME_UNKNOWN'));
  void proxy.swallowReply('commit');
  await expect(db.transactions.run(() => db.insert('t.add', { name: 'd' }))).rejects.toMatchObject(
    code('OUTCOME_UNKNOWN'),
  );
  const ended = db.transactions.run(async () => {
    await db.insert('t.add', { name: 'e' });
    await database.query(`select pg_terminate_backend(pid, 30000) from pg_stat_activity
      where datname = current_database() and state = 'idle in transaction'`);
    await db.selectList('t.names');
  });
  expect((await failureOf(ended)).code).toMatch(/CONNECTION_LOST|TRANSACTION_ROLLED_BACK/);
  expect(await db.selectList('t.names')).toEqual(['a', 'b', 'c', 'd']);
});

test('reads go to a replica while it lives, and a select that writes or locks never does', async () => {
  const [primary, copy] = [await newDatabase(schema), await newDatabase(schema)];
  const proxy = await tcpProxy(copy.url);
  onTestFinished(() => proxy.close());
  const selects = {
    plain: 'select current_database()',
    writing: 'with w as (update pot set coins = 1) select current_database()',
    locking: 'select current_database() from pot limit 1 for no key update',
    advisory: 'select current_database() from pg_advisory_xact_lock(1)',
  };
  const xml = Object.entries(selects).map(([id, sql]) => `<select id="${id}" resultType="string">${sql}</select>`);
  const { db } = await factory(open(primary.url, { replicas: [proxy.url], replicaRetryMs: 20 }), xml.join(''));
  const places = await Promise.all(Object.keys(selects).map((id) => db.selectOne(`t.${id}`)));
  expect(places).toEqual([copy.name, primary.name, primary.name, primary.name]);
  proxy.cut();
  expect(await db.selectOne('t.plain')).toBe(primary.name);
  proxy.restore();
  await vi.waitFor(async () => expect(await db.selectOne('t.plain')).toBe(copy.name), patience);
});
