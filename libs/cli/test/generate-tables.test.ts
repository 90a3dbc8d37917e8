import { readdirSync } from 'node:fs';
import { onMysql, scratchDatabase } from '@tybatis/testing';
import { createSessionFactory } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { sqlite } from 'tybatis/sqlite';
import { describe, expect, onTestFinished, test } from 'vitest';
import { engines, project, useDatabase } from './support.js';

async function generated(url: string, ...args: string[]) {
  const { tybatis, path } = project({}, { TYBATIS_URL: url });
  const { code, err } = await tybatis('generate', ...args);
  expect(code, err).toBe(0);
  const dataSource = url.startsWith('sqlite') ? sqlite(url) : mysql(url);
  const db = await createSessionFactory({ dataSource, mappers: [path('mappers')] });
  onTestFinished(() => db.close());
  return { db, err, tybatis, files: readdirSync(path('mappers')) };
}

async function server(schema: string) {
  const scratch = await scratchDatabase(schema);
  onTestFinished(() => scratch.drop());
  return scratch;
}

describe.each(engines)('generate on %s', (engine) => {
  const database = useDatabase(
    engine,
    `create table lid (id SERIAL_KEY, tint varchar(9) default 'red'); create table gone (id int);
    create view stale as select id from gone; create view tints as select tint from lid; drop table gone`,
  );

  test('passes over a broken view, unless it is named', async () => {
    const { files, err, tybatis } = await generated(database.url);
    expect(files).toEqual(['lid.xml', 'statements.ts', 'tints.xml']);
    expect(err).toMatch(/^warning: stale gets no mapper/);
    expect(await tybatis('generate', 'stale')).toMatchObject({
      code: 1,
      err: expect.stringMatching(/stale cannot be/),
    });
    expect((await tybatis('check', '-m', 'mappers', '--strict')).code).toBe(0);
  });

  test('stores null, and takes undefined for a value that is not given', async () => {
    const { db } = await generated(database.url);
    for (const row of [undefined, { tint: undefined }, { tint: null }, 'blue']) await db.insert('lid.insert', row);
    await db.update('lid.patch', { id: 4, tint: undefined });
    expect((await db.selectList('lid.list')).map(({ tint }) => tint)).toEqual(['red', 'red', null, 'blue']);
  });
});

describe('generate on SQLite alone', () => {
  const database = useDatabase(
    'sqlite',
    'create virtual table song using fts5(lyric); create table song_list (id int)',
  );

  test('gives a full-text table a mapper, and the tables of its index none', async () => {
    const { db, files } = await generated(database.url);
    expect(files).toEqual(['song.xml', 'songList.xml', 'statements.ts']);
    await db.insert('song.insert', { lyric: 'la' });
    expect(await db.selectList('song.list')).toEqual([{ lyric: 'la' }]);
  });
});

describe('generate on a server alone', () => {
  test('leaves an ON UPDATE column to the server', async () => {
    const { url } = await server(`create table lid (id int primary key, tint varchar(9),
      touched datetime default current_timestamp on update current_timestamp);
      insert into lid values (1, 'red', '2001-01-01'), (2, 'red', '2001-01-01')`);
    const { db } = await generated(url);
    const [first, second] = await db.selectList('lid.list');
    await db.update('lid.update', { ...first, tint: 'blue' });
    await db.update('lid.patch', { ...second, tint: 'blue' });
    expect((await db.selectList('lid.list')).map(({ touched }) => touched > first.touched)).toEqual([true, true]);
  });

  test('does not take a table of another database for its namesake', async () => {
    const far = await server('create table owner (id int primary key)');
    const { url } = await server(`create table owner (id int primary key);
      create table lid (id int primary key, owner_id int, foreign key (owner_id) references ${far.name}.owner (id))`);
    const { db } = await generated(url);
    for (const id of ['lid.withRelations', 'owner.withRelations'])
      await expect(db.selectOne(id, 1)).rejects.toMatchObject({ code: 'UNKNOWN_STATEMENT' });
  });

  test.skipIf(onMysql)('finds the rows of a versioned table by their declared keys', async () => {
    const { url } = await server(`create sequence counter;
      create table hidden (id int primary key, code int unique) with system versioning;
      create table shown (id int primary key, code int unique, born timestamp(6) generated always as row start,
        died timestamp(6) generated always as row end, period for system_time (born, died)) with system versioning`);
    const { db, files } = await generated(url);
    expect(files).toEqual(['hidden.xml', 'shown.xml', 'statements.ts']);
    for (const table of ['hidden', 'shown']) {
      await db.insert(`${table}.insert`, { id: 1, code: 2 });
      await db.update(`${table}.update`, { ...(await db.selectOne(`${table}.byId`, { id: 1 })), code: 3 });
      expect(await db.selectOne(`${table}.byCode`, { code: 3 })).toMatchObject({ id: 1 });
    }
  });
});
