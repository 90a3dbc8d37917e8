import { postgresProgram, run } from '@tybatis/local-servers';
import { scratchFolder } from '@tybatis/testing';
import { migrate, migrationStatus } from 'tybatis';
import { expect, onTestFinished, test } from 'vitest';
import { code, failureOf, newDatabase, open } from './support.js';

function folderOf(files) {
  const folder = scratchFolder(files);
  onTestFinished(() => folder.remove());
  return folder.path;
}

const script = String.raw`/* a /* nested; */ comment; */
create type mood as enum ('calm');
create table note (id serial primary key, body text, mood mood, a$b$ int);
create table log (body text);
create function noted() returns trigger language plpgsql as $f$ begin new.body := new.body || $$;$$; return new; end $f$;
create trigger t before insert on note for each row execute function noted();
create function one() returns int begin atomic select case when true then 1 end; select 1; end;
create rule r as on delete to note do also (insert into log values ('a'); insert into log values ('b'));
begin;
insert into note (body) values (E'it\'s; \t'), ('C:\'), ('{"a": 1}'::jsonb ? 'a');
commit;
copy log from stdin;
it's; -- data é
\N
\.
create index on note (body)`;

test('a file does what psql would, and its dump is a migration too', async ({ skip }) => {
  const [psql, pgDump] = [await postgresProgram('psql'), await postgresProgram('pg_dump')];
  if (!psql || !pgDump) return skip("the server's clients are not installed");
  const [twin, migrated, restored] = [await newDatabase(), await newDatabase(), await newDatabase()];
  const dump = ({ url }) => run(pgDump.path, ['--exclude-table=tybatis_migrations', url], { env: pgDump.env });
  const plain = (text) => text.replace(/^\\(?:un)?restrict .*$/gm, '');
  const directory = folderOf({ '001-start.postgres.sql': script });
  await run(psql.path, ['-X', '-v', 'ON_ERROR_STOP=1', '-f', `${directory}/001-start.postgres.sql`, twin.url], {
    env: psql.env,
  });
  const expected = await dump(twin);
  await migrate({ dataSource: open(migrated.url), directory });
  await migrate({
    dataSource: open(restored.url),
    directory: folderOf({ '001-dump.sql': expected, '002-more.sql': 'table note' }),
  });
  expect([plain(await dump(migrated)), plain(await dump(restored))]).toEqual([plain(expected), plain(expected)]);
});

test('a file that fails leaves nothing, DDL included', async () => {
  const database = await newDatabase();
  const options = {
    dataSource: open(database.url),
    directory: folderOf({ '001-a.sql': 'create table a (id int);\nselect 1 / 0;' }),
  };
  expect(await failureOf(migrate(options))).toMatchObject({ ...code('MIGRATION_FAILED'), line: 2 });
  expect(await database.query("select to_regclass('a') as a")).toEqual([{ a: null }]);
  expect(await migrationStatus(options)).toMatchObject([{ state: 'pending' }]);
});

test('instances that start together apply each file once, also those that no transaction can hold', async () => {
  const database = await newDatabase();
  const directory = folderOf({
    '001-a.sql': "create schema postgres; create type mood as enum ('calm'); create table a (mood mood);",
    '002-b.sql': 'create index concurrently on a (mood); vacuum a;',
    '003-c.sql': "alter type mood add value 'wild'; insert into a values ('wild');",
  });
  const runs = await Promise.all([1, 2, 3].map(() => migrate({ dataSource: open(database.url), directory })));
  expect(runs.flatMap(({ applied }) => applied).sort()).toEqual(['001-a.sql', '002-b.sql', '003-c.sql']);
  expect(await database.query('table a')).toEqual([{ mood: 'wild' }]);
});

test("a file without a transaction resumes at the statement that failed, or at that one's own BEGIN", async () => {
  const database = await newDatabase();
  const dataSource = open(database.url);
  const withDivisor = (divisor) => ({
    dataSource,
    directory: folderOf({
      '001-a.sql': `-- migrate:no-transaction
        create schema s; set search_path = s; create table a (n int); insert into a values (1);
        begin; insert into a values (2); insert into a values (3 / ${divisor}); commit;`,
    }),
  });
  expect((await failureOf(migrate(withDivisor(0)))).message).toContain('Statements 1 to');
  expect(await migrationStatus(withDivisor(0))).toMatchObject([{ state: 'failed' }]);
  await migrate({ ...withDivisor(1), resume: true });
  expect(await database.query('select array_agg(n order by n) as all from s.a')).toEqual([{ all: [1, 2, 3] }]);
});
