import { join } from 'node:path';
import { scratchDatabase, scratchFolder, scratchPostgres } from '@tybatis/testing';
import { createSessionFactory, defineMapper, Example, tableMethods } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { postgres } from 'tybatis/postgres';
import { sqlite } from 'tybatis/sqlite';
import { afterAll, beforeAll, onTestFinished } from 'vitest';

export const engines = ['mysql', 'postgres', 'sqlite'];

export const noteOptions = {
  table: 'note',
  key: 'id',
  columns: {
    id: 'id',
    body: 'body',
    title: 'title',
    position: 'order',
    version: 'version',
    deleted: 'deleted',
    createdBy: 'creator',
    updatedBy: 'updater',
  },
  version: 'version',
  softDelete: { property: 'deleted', live: 0, deleted: 1 },
  onInsert: () => ({ createdBy: 'ann' }),
  onUpdate: () => ({ updatedBy: 'bob' }),
};

const noteTable = `create table note (id $serial, body $text, title varchar(30) unique, \`order\` int not null default 7,
  version int, deleted int not null, creator varchar(20), updater varchar(20), tenant_id int)`;

const commonWords = { text: 'text', time: 'datetime(3)', flag: 'bit(1)', bytes: 'blob' };
const words = {
  postgres: { serial: 'bigserial primary key', time: 'timestamptz', flag: 'boolean', bytes: 'bytea' },
  mysql: { serial: 'bigint primary key auto_increment' },
  sqlite: { serial: 'integer primary key autoincrement' },
};

export const times = (length, make) => Array.from({ length }, (_, at) => make(at));

export const byId = new Example().orderBy('id');

/** An Example of one group. */
export function where(fill) {
  const example = new Example();
  fill(example.or());
  return example;
}

/** One database for a file's tests. The function that it gives makes a table anew, and a factory with its methods. */
export function tablesOn(engine) {
  let place;
  beforeAll(async () => {
    place = await { mysql: scratchDatabase, postgres: scratchPostgres, sqlite: scratchFolder }[engine]();
  });
  afterAll(() => (engine === 'sqlite' ? place.remove() : place.drop()));

  return async ({ create = noteTable, table = noteOptions, mapperOptions = {}, others = [], ...options } = {}) => {
    const dataSource =
      engine === 'sqlite' ? sqlite(join(place.path, 'tables.db')) : { mysql, postgres }[engine](place.url);
    async function run(text) {
      const sql = engine === 'postgres' ? text.replaceAll('`', '"') : text;
      const [result] = (await dataSource.execute({ sql, values: [] }, 'primary')).resultSets;
      return result?.rows.map((row) =>
        row.map((cell, at) => (cell === null ? null : (result.columns[at].decode?.(cell) ?? cell))),
      );
    }
    await run(`drop table if exists ${table.table}`);
    await run(create.replaceAll(/\$(\w+)/g, (_, word) => words[engine][word] ?? commonWords[word]));
    const mapper = defineMapper('t', { ...tableMethods(table) }, mapperOptions);
    const sent = [];
    const db = await createSessionFactory({
      dataSource,
      mappers: [mapper, ...others],
      onStatement: ({ sql }) => sent.push(sql.replaceAll(/\s+/g, ' ')),
      ...options,
    });
    onTestFinished(() => db.close());
    return { db, mapper, rows: db.getMapper(mapper), run, sent };
  };
}
