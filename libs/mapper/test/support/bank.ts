import { join } from 'node:path';
import { scratchDatabase, scratchFolder, tcpProxy } from '@tybatis/testing';
import { createSessionFactory } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { sqlite } from 'tybatis/sqlite';
import { onTestFinished } from 'vitest';

export const engines = ['mysql', 'sqlite'];

const keyColumn = { mysql: 'id int primary key auto_increment', sqlite: 'id integer primary key autoincrement' };

async function runAll(dataSource, statements) {
  for (const sql of statements) await dataSource.execute({ sql, values: [] }, 'primary');
}

/** The URL of a database, dropped after the test, with the accounts ann (100) and bob (50) and no entries. */
export async function bankDatabase(engine = 'mysql') {
  const place = engine === 'mysql' ? await scratchDatabase() : await scratchFolder();
  onTestFinished(() => (engine === 'mysql' ? place.drop() : place.remove()));
  const url = engine === 'mysql' ? place.url : join(place.path, 'bank.db');
  const dataSource = engine === 'mysql' ? mysql(url) : sqlite(url);
  await runAll(dataSource, [
    `create table account (${keyColumn[engine]}, name varchar(20) not null unique, balance int not null default 0)`,
    `create table entry (${keyColumn[engine]}, account_id int not null, amount int not null)`,
    `insert into account (name, balance) values ('ann', 100), ('bob', 50)`,
  ]);
  await dataSource.close();
  return url;
}

/** A factory over bank.xml, closed after the test. `sent` lists the ids of the statements it has run. */
export async function openBank(
  engine = 'mysql',
  { url = undefined, driver = undefined, cached = false, ...options } = {},
) {
  const address = url ?? (await bankDatabase(engine));
  const sent = [];
  const db = await createSessionFactory({
    dataSource: engine === 'mysql' ? mysql(address, driver) : sqlite(address, driver),
    mappers: ['bank.xml', ...(cached ? ['cached-bank.xml'] : [])].map((file) => join(import.meta.dirname, file)),
    databaseId: engine,
    onStatement: ({ statement }) => sent.push(statement.replace('bank.', '')),
    ...options,
  });
  onTestFinished(() => db.close());
  return { db, sent, url: address, names: () => db.selectList('bank.names') };
}

/** As `openBank` on the server, through a proxy that can fail. `direct` is a second factory that goes around it. */
export async function openBankBehindProxy(options = {}) {
  const direct = await openBank();
  const proxy = await tcpProxy(direct.url);
  const bank = await openBank('mysql', { ...options, url: proxy.url });
  onTestFinished(() => proxy.close());
  return { ...bank, proxy, direct };
}

/** A promise and the function that resolves it, for putting two flows in a known order. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

export function recordingLogger() {
  const lines = [];
  const at = (level) => (fields, message) => lines.push({ level, message, ...fields });
  return { lines, debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}
