import { scratchPostgres } from '@tybatis/testing';
import { inProcessCache } from 'tybatis';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { factory, open } from './support.js';

let database;
let role;
beforeAll(async () => {
  database = await scratchPostgres(`create extension citext;
    create schema far;
    create table total (id int primary key, n int);
    insert into total values (1, 0);
    create function bump() returns trigger language plpgsql as $$ begin update total set n = n + 1; return new; end $$;
    create function bump_far() returns trigger language plpgsql as $$ begin insert into far.bumping values (1); return new; end $$;
    create function bump_named() returns trigger language plpgsql as $$ begin execute 'update tot' || 'al set n = n + 1'; return new; end $$;
    create function bumped() returns int begin atomic update total set n = n + 1 returning n; end;
    create function total_n() returns int language sql stable as 'select n from total';
    create function parsed_n() returns int return (select n from total);
    create table far.bumping (id int references total on update cascade);
    create trigger t after insert on far.bumping for each row execute function bump();
    create table indirect (id int);
    create trigger t after insert on indirect for each row execute function bump_far();
    create table dynamic (id int);
    create trigger t after insert on dynamic for each row execute function bump_named();
    create table parted (id int) partition by list (id);
    create table middle partition of parted default partition by list (id);
    create table leaf partition of middle default;
    create trigger t after insert on leaf for each row execute function bump();
    create table defaulted (id int default bumped());
    create table apart (id int);
    create view totals as select * from total;
    create table secret (owner text, word text);
    insert into secret values ('a', 'apple'), ('b', 'berry');
    alter table secret enable row level security;
    create policy own on secret using (owner = current_setting('app.who', true));
    create view secrets with (security_invoker) as select * from secret;
    create table far.total (n int);
    insert into far.total values (-1)`);
  role = `${database.name}_role`;
  await database.query(
    `create role ${role}; grant usage on schema far to ${role}; grant all on all tables in schema public, far to ${role}`,
  );
});
afterAll(async () => {
  await database.query(`drop owned by ${role}; drop role ${role}`);
  await database.drop();
});

async function cached(options = {}, cache = inProcessCache()) {
  const statements = `<cache/>
    <select id="read" resultType="string">\${sql}</select>
    <update id="write" flushCache="false">\${sql}</update>`;
  const { db, sent } = await factory(open(database.url, options), statements, {
    cache,
    settings: { substitution: 'raw' },
  });
  const read = (sql) => db.selectOne('t.read', { sql });
  const isHit = async (sql) => {
    sent.length = 0;
    await read(sql);
    return sent.length === 0;
  };
  return { db, read, isHit, write: (sql) => db.update('t.write', { sql }) };
}

test('every way of changing a table outdates every way of reading it', async () => {
  const { read, write, isHit } = await cached();
  const readers = [
    'select max(n) from total',
    'select n from totals',
    'select total_n()',
    'select parsed_n()',
    'select n from only public.total',
  ];
  for (const change of [
    () => write('insert into indirect values (1)'),
    () => write('insert into dynamic values (1)'),
    () => write('insert into parted values (1)'),
    () => write('insert into defaulted default values'),
    () => write('insert into far.bumping values (1)'),
    () => write('update only totals set n = n + 1'),
    () => write('merge into total t using (values (1)) v (id) on t.id = v.id when matched then update set n = n + 1'),
    () => write('do $$ begin perform bumped(); end $$'),
    () => read('select bumped()'),
    () => read('with a as (select 1), b as (update total set n = n + 1) select * from a'),
  ]) {
    for (const sql of readers) await read(sql);
    await write('insert into apart values (1)');
    expect(await isHit(readers[0])).toBe(true);
    for (const sql of readers) await read(sql);
    for (const sql of readers) expect(await isHit(sql), sql).toBe(true);
    const before = await read(readers[0]);
    await change();
    for (const sql of readers) expect(await read(sql), `${sql} after ${change}`).toBe(String(Number(before) + 1));
  }
});

test('no row crosses row-level security', async () => {
  const { db, read } = await cached({ options: `-c role=${role}` });
  const readAs = (who, sql) =>
    db.transactions.run(() => read(`select set_config('app.who', '${who}', true)`).then(() => read(sql)));
  for (const sql of ['select word from secret', 'select word from secrets']) {
    expect([await read(sql), await readAs('a', sql), await readAs('b', sql), await read(sql)]).toEqual([
      null,
      'apple',
      'berry',
      null,
    ]);
  }
});

test('a setting of the application empties no cache', async () => {
  const { db, read, write, isHit } = await cached();
  await read('select n from total');
  await db.transactions.run(async () => {
    await write("set local app.who = 'a'");
    await read("select set_config('app.who', 'b', true)");
    expect(await isHit('select n from total')).toBe(false);
  });
  expect(await isHit('select n from total')).toBe(true);
});

test('no row crosses roles or search paths', async () => {
  const cache = inProcessCache();
  const { db, read, write } = await cached({}, cache);
  const [own, user] = [await read('select n from total'), await read('select user::text')];
  for (const [change, sql, inside, outside] of [
    [() => write('set local search_path = far'), 'select n from total', '-1', own],
    [() => read("select set_config('search_path', 'far', false)"), 'select n from total', '-1', own],
    [() => write(`set local role ${role}`), 'select user::text', role, user],
  ]) {
    expect(await read(sql)).toBe(outside);
    expect(await db.transactions.run(() => change().then(() => read(sql)))).toBe(inside);
    expect(await read(sql)).toBe(outside);
  }
  expect(await (await cached({ searchPath: 'far' }, cache)).read('select n from total')).toBe('-1');
});
