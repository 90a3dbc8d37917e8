import { join } from 'node:path';
import { scratchDatabase, scratchFolder } from '@tybatis/testing';
import { createSessionFactory, defineMapper, Example, tableMethods } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { sqlite } from 'tybatis/sqlite';
import { afterAll, beforeAll, onTestFinished } from 'vitest';

export const engines = ['mysql', 'sqlite'];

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

const words = {
  mysql: { serial: 'bigint primary key auto_increment', text: 'mediumtext' },
  sqlite: { serial: 'integer primary key autoincrement', text: 'text' },
};

export const times = (length, make) => Array.from({ length }, (_, at) => make(at));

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
    place = await (engine === 'mysql' ? scratchDatabase() : scratchFolder());
  });
  afterAll(() => (engine === 'mysql' ? place.drop() : place.remove()));

  return async ({ create = noteTable, table = noteOptions, mapperOptions = {}, others = [], ...options } = {}) => {
    const dataSource = engine === 'mysql' ? mysql(place.url) : sqlite(join(place.path, 'tables.db'));
    const run = async (sql) => (await dataSource.execute({ sql, values: [] }, 'primary')).resultSets[0]?.rows;
    await run(`drop table if exists ${table.table}`);
    await run(create.replaceAll(/\$(\w+)/g, (_, word) => words[engine][word]));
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
