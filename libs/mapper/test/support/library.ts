import { join } from 'node:path';
import { scratchDatabase, scratchFolder } from '@tybatis/testing';
import { createSessionFactory } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { sqlite } from 'tybatis/sqlite';
import { afterAll, beforeAll, onTestFinished } from 'vitest';

const schema = [
  'create table author (id int primary key, full_name varchar(30) not null, city varchar(20), mentor_id int)',
  'create table book (id int primary key, author_id int, title varchar(30) not null, kind varchar(10), pages int)',
  'create table tag (book_id int not null, word varchar(10))',
  `insert into author values (1, 'Ann', 'Oslo', null), (2, 'Bo', null, 1), (3, 'Cy', 'Rome', 2)`,
  `insert into book values (10, 1, 'Ice', 'paper', 120), (11, 2, 'Sun', 'audio', null), (12, 1, 'Fog', 'paper', 80),
    (13, null, 'Tales', null, 7)`,
  `insert into tag values (10, 'cold'), (10, 'north'), (12, 'cold'), (10, 'cold')`,
];

/**
 * Gives the tests of one `describe` a database of authors, books and tags. The function that it returns opens a factory
 * over the given mapper elements, in the namespace `t`; `sent` lists the ids of the statements that it has run.
 */
export function useLibrary(engine, moreSql = []) {
  let place;
  const connect = () => (engine === 'mysql' ? mysql(place.url) : sqlite(join(place.path, 'library.db')));
  beforeAll(async () => {
    place = engine === 'mysql' ? await scratchDatabase() : scratchFolder();
    const dataSource = connect();
    for (const sql of [...schema, ...moreSql]) await dataSource.execute({ sql, values: [] }, 'primary');
    await dataSource.close();
  });
  afterAll(() => (engine === 'mysql' ? place.drop() : place.remove()));

  return async function open(elements, options = {}) {
    const folder = scratchFolder({ 't.xml': `<mapper namespace="t">${elements}</mapper>` });
    const sent = [];
    const db = await createSessionFactory({
      dataSource: connect(),
      mappers: [join(folder.path, 't.xml')],
      onStatement: ({ statement }) => sent.push(statement.replace('t.', '')),
      ...options,
    }).finally(() => folder.remove());
    onTestFinished(() => db.close());
    return { db, sent, list: (params = undefined) => db.selectList('t.q', params) };
  };
}

/** The statement `t.q`, with the result map `m`. */
export function mapped(mappings, sql, attributes = 'type="Row"') {
  return `<resultMap id="m" ${attributes}>${mappings}</resultMap><select id="q" resultMap="m">${sql}</select>`;
}

/** The statement `t.q`, with a result type. */
export function typed(resultType, sql) {
  return `<select id="q" resultType="${resultType}">${sql}</select>`;
}

/** A derived table `n` with the numbers from 0 up to 10 to the power of `digits`, in its column `i`. */
export function numbers(digits) {
  const ten = Array.from({ length: 10 }, (_, digit) => `select ${digit} as d`).join(' union all ');
  const places = Array.from({ length: digits }, (_, place) => place);
  const sum = places.map((place) => `p${place}.d * ${10 ** place}`).join(' + ');
  return `(select ${sum} as i from ${places.map((place) => `(${ten}) p${place}`).join(', ')}) n`;
}
