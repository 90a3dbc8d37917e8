import { scratchDatabase, scratchFolder, scratchPostgres } from '@tybatis/testing';
import { createSessionFactory, defineMapper, insert, raw, selectCursor, selectList, selectOne, update } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { postgres } from 'tybatis/postgres';
import { sqlite } from 'tybatis/sqlite';

export const notes = defineMapper(
  'notes',
  {
    add: insert('insert into note (body) values (#{body})', { useGeneratedKeys: true, keyProperty: 'id' }),
    addQuietly: insert('insert into note (body, parent) values (#{body}, #{parent})'),
    addTwo: insert("insert into note values (${key}, #{body}, null), (${key}, 'second', null)"),
    all: selectList('select * from note order by id'),
    bodies: selectList('select body from note order by body', { resultType: 'string' }),
    each: selectCursor('select body from note order by body'),
    count: selectOne('select count(*) from note', { resultType: 'int' }),
    run: update('${sql}'),
  },
  { cache: true },
);

const tables = (key) =>
  `create table note (id ${key}, body varchar(40) not null unique, parent int references note (id))`;

/** Each gives a function that makes a datasource for a new database, and one that removes the database. */
export const databases = {
  async sqlite() {
    const folder = scratchFolder();
    return [() => sqlite(`${folder.path}/shop.db`), 'integer primary key autoincrement', () => folder.remove()];
  },
  async mysql() {
    const database = await scratchDatabase();
    return [() => mysql(database.url), 'int auto_increment primary key', () => database.drop()];
  },
  async postgres() {
    const database = await scratchPostgres();
    return [() => postgres(database.url), 'int generated always as identity primary key', () => database.drop()];
  },
};

export async function openShop(kind) {
  const [connect, key, drop] = await databases[kind]();
  const open = (options = {}) => createSessionFactory({ dataSource: connect(), mappers: [notes], ...options });
  const db = await open();
  const mapper = db.getMapper(notes);
  const run = (sql) => mapper.run({ sql: raw(sql) });
  await run(tables(key));
  return { db, mapper, open, run, close: () => db.close().then(drop) };
}
