import { join } from 'node:path';
import { scratchDatabase, scratchFolder } from '@tybatis/testing';
import { createSessionFactory } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { onTestFinished } from 'vitest';

export class Author {
  id;
  name;
  born;
  portrait;
  sales;
  prizes;
  books;
}

export class Sealed {
  #name;
  get name() {
    return this.#name;
  }
  set name(name) {
    this.#name = name;
  }
}

const schema = `
  create table author (id int primary key, name varchar(20), born datetime, portrait blob, sales bigint, prizes text);
  create table book (id int primary key, title varchar(20), author_id int,
    foreign key (author_id) references author (id) on delete cascade);
  create table note (text varchar(20));
  insert into author values
    (1, 'Ann', '1970-01-02 03:04:05', x'00ff80', 9007199254740993, '[["gold", 2]]'),
    (2, 'Bob', null, null, null, null),
    (3, 'Cy', null, null, null, null);
  insert into book values (1, 'Tides', 1), (2, 'Reeds', 1);
  insert into note values ('none');`;

/** Deadlines that a busy test machine meets. */
export const patient = { readTimeoutMs: 20_000, writeTimeoutMs: 20_000 };
export const mapperFile = (name) => join(import.meta.dirname, 'mappers', `${name}.xml`);

export async function libraryDatabase(moreSql = '') {
  const database = await scratchDatabase(schema + moreSql);
  onTestFinished(() => database.drop());
  return database;
}

/** A mapper file that lasts as long as the test. */
export function mapperOf(xml) {
  const folder = scratchFolder({ 'mapper.xml': xml });
  onTestFinished(() => folder.remove());
  return join(folder.path, 'mapper.xml');
}

/** A factory that is closed after the test. `read` gives a select's result and where it came from. */
export async function openLibrary({ url }, cache, { driver = undefined, ...options }: any = {}) {
  const sent = [];
  const logs = [];
  const log = (fields, message) => logs.push({ ...fields, message });
  const db = await createSessionFactory({
    dataSource: mysql(url, driver),
    mappers: [mapperFile('authors'), mapperFile('edits')],
    cache,
    settings: { bigint: 'bigint', substitution: 'raw' },
    typeAliases: { Author, Sealed },
    typeHandlers: { pairs: { toSql: String, fromSql: (text: string) => new Map(JSON.parse(text)) } },
    logger: { debug: () => undefined, info: log, warn: log, error: log },
    onStatement: ({ statement }) => sent.push(statement),
    ...options,
  });
  onTestFinished(() => db.close());

  async function read(id = 'name', params: unknown = 1, runner: any = db) {
    const before = sent.length;
    const rows = await runner.selectList(id.includes('.') ? id : `authors.${id}`, params);
    return `${rows.join()} from the ${sent.length === before ? 'cache' : 'database'}`;
  }
  const rename = (name) => db.update('edits.rename', name);
  const run = (sql) => db.update('edits.run', { sql });
  return { db, sent, logs, read, rename, run };
}
