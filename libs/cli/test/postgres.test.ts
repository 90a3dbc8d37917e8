import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { scratchPostgres } from '@tybatis/testing';
import { createSessionFactory } from 'tybatis';
import { postgres } from 'tybatis/postgres';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { checked, mapper, project } from './support.js';

let database;
beforeAll(async () => {
  database = await scratchPostgres(`
    create type mood as enum ('glad', 'it''s?');
    create table team (motto text, team_id int generated always as identity primary key, name text not null);
    create table person (
      id uuid primary key default gen_random_uuid(), team_id int references team, name text not null, mood mood not null,
      moods mood[], scores bigint[], grid int[][], facts jsonb, active boolean not null default true, fee numeric,
      "Rank" int generated always as identity);
    create table visit (id int, day date, team_id int references team, primary key (id, day)) partition by range (day);
    create table visit_all partition of visit default;
    create materialized view totals as select count(*) as n from person`);
});
afterAll(() => database.drop());

const typeIn = (text: string, name: string) =>
  new RegExp(`type ${name} = ([^]*?);\\n(?! |})`).exec(text)?.[1].replace(/\s+/g, ' ');

test('check finds what the server refuses, and accepts its own syntax', async () => {
  const { found, expected, messages } = await checked(
    `<select id="a" resultType="map">select nmae, <!-- unknown-column -->
       p.mod <!-- unknown-column -->
       from person p</select>
     <select id="b" resultType="map">select * from persn where id = #{id}</select> <!-- unknown-table -->
     <select id="c" resultType="map">select x.name from person</select> <!-- unknown-column -->
     <select id="d" resultType="map">select name from person
       where id = #{id} and and true</select> <!-- syntax -->
     <select id="e" resultType="map">select name from person where name = 1</select> <!-- invalid-sql -->
     <insert id="f">insert into team (nam) values (#{name})</insert> <!-- unknown-column -->
     <select id="fine" resultType="map">select $q$it's ?$q$ as a, concat('%', #{name}, '%') as b, #{x} + #{y} as c from person
       where facts ?? #{fact} and id = any(#{ids}::uuid[]) and (#{fee} is null or fee = #{fee}) and mood = #{mood}
       and now() > now() - #{days} * interval '1 day' limit #{limit}</select>
     <update id="also">with gone as (delete from person where id = #{id} returning team_id)
       update team set motto = #{motto} from gone where gone.team_id = team.team_id</update>`,
    '-u',
    database.url,
  );
  expect(found).toEqual(expected);
  expect(messages.slice(0, 4)).toEqual([
    expect.stringMatching(/unknown column "nmae".*"name"/),
    expect.stringMatching(/unknown column "p.mod".*"mood"/),
    expect.stringMatching(/unknown table "persn".*"person"/),
    expect.stringMatching(/unknown column "x.name"/),
  ]);
});

test('types tells what can be null, and knows arrays, enums and casts', async () => {
  const { tybatis } = project({
    'shop.xml': mapper(`
      <select id="all" resultType="Row">select id, mood, moods, scores, grid, facts, active from person</select>
      <select id="outer" resultType="Row">select p.name, t.name as team, count(*) as n
        from person p left join team t on t.team_id = p.team_id group by 1, 2</select>
      <select id="cube" resultType="Row">select name, coalesce(motto, '') as motto, count(*) as n from team group by cube (1, 2)</select>
      <select id="scaled" resultType="Row">select name, fee * #{rate} as fee, array[fee * #{rate}] as fees from person where id = any(#{ids}::uuid[])
        and #{mood} = any(moods) and active = #{active} and scores @> #{scores}</select>
      <insert id="add" useGeneratedKeys="true" keyProperty="id">insert into person (name, mood) values (#{name}, 'glad')</insert>`),
  });
  const { out, err } = await tybatis('types', '-m', 'shop.xml', '-u', database.url);
  expect(err).toBe('');
  const mood = "'glad' | 'it\\'s?'";
  expect(typeIn(out, 'ShopAllResult')).toBe(
    `{ id: string; mood: ${mood}; moods: (${mood} | null)[] | null; scores: (number | string | null)[] | null; grid: ((number | null)[])[] | null; facts: unknown; active: boolean; }`,
  );
  expect(typeIn(out, 'ShopOuterResult')).toBe('{ name: string; team: string | null; n: number; }');
  expect(typeIn(out, 'ShopCubeResult')).toBe('{ name: string | null; motto: string | null; n: number; }');
  expect(typeIn(out, 'ShopScaledResult')).toBe(
    '{ name: string; fee: string | number | null; fees: unknown[] | null; }',
  );
  expect(typeIn(out, 'ShopScaledParams')).toBe(
    `{ rate: string | number; ids: readonly (string | null)[]; mood: ${mood}; active: boolean; scores: readonly (number | string | bigint | null)[]; }`,
  );
  expect(typeIn(out, 'ShopAddParams')).toMatch(/id\?: string( \| null)?( \| undefined)?;/);
});

test('generated mappers pass check, and hand back keys of any type', async () => {
  const { tybatis, path } = project();
  expect(await tybatis('generate', '-u', database.url, '--out', 'm')).toMatchObject({ code: 0, err: '' });
  expect(readdirSync(path('m')).sort()).toEqual(['person.xml', 'statements.ts', 'team.xml', 'totals.xml', 'visit.xml']);
  expect(readFileSync(path('m/totals.xml'), 'utf8')).not.toContain('<insert');
  expect(readFileSync(path('m/team.xml'), 'utf8')).not.toContain('visit_all');
  const report = JSON.parse((await tybatis('check', '-m', 'm/*.xml', '-u', database.url, '--json')).out);
  expect(report.findings).toEqual([]);

  await using db = await createSessionFactory({ dataSource: postgres(database.url), mappers: [path('m')] });
  const team: any = { motto: 'first', name: 'red' };
  await db.insert('team.insert', team);
  const person = { teamId: team.teamId, name: 'ann', mood: 'glad', moods: ['glad'], grid: [[1], [2]], facts: [1] };
  await db.insert('person.insert', person);
  expect(person).toMatchObject({ teamId: 1, id: expect.stringMatching(/^[-\da-f]{36}$/), rank: 1 });
  const read: any = await db.selectOne('person.withRelations', person);
  expect(read).toMatchObject({ ...person, active: true, team });
  expect(await db.update('person.update', { ...read, name: 'anne' })).toBe(1);
  expect(await db.update('person.patch', { id: read.id, moods: [] })).toBe(1);

  const ran = await tybatis('run', 'person.list', '-m', 'm/*.xml', '-u', database.url);
  expect(JSON.parse(ran.out)).toMatchObject([{ name: 'anne', moods: [], facts: [1] }]);

  await tybatis('generate', 'person', '--table-methods', '-u', database.url, '--out', 't');
  const module = readFileSync(path('t/person.ts'), 'utf8');
  expect(module).toContain('grid: ((number | null)[])[] | null;');
  expect(module).toContain("rank: { column: 'Rank', readOnly: true }");
});

test("init's project migrates and checks, with the files of its own dialect", async () => {
  const { tybatis, path } = project({}, { TYBATIS_URL: `jdbc:${database.url.replace('postgres:', 'postgresql:')}` });
  expect(await tybatis('init')).toMatchObject({ code: 0, err: '' });
  writeFileSync(path('migrations/002-more.postgres.sql'), 'alter table note add tags text[]');
  writeFileSync(path('migrations/002-more.mysql.sql'), 'alter table note add tags json');
  expect(await tybatis('migrate')).toMatchObject({ code: 0 });
  expect(await database.query("insert into note (title, tags) values ('a', '{b}') returning id, tags")).toEqual([
    { id: 1, tags: ['b'] },
  ]);
  expect(await tybatis('check')).toMatchObject({ code: 0, err: '' });
});
