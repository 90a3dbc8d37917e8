import { join } from 'node:path';
import { scratchDatabase, scratchFolder } from '@tybatis/testing';
import { sqlite } from 'tybatis/sqlite';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { runCommand } from '../src/run-command.js';

export const engines = ['mariadb', 'sqlite'] as const;

export const shopSchema = `
  create table teams (id SERIAL_KEY, name varchar(40) not null, motto varchar(80));
  create table users (
    id SERIAL_KEY, name varchar(40) not null unique, email varchar(80), age int, team_id int,
    created_at datetime not null default current_timestamp, foreign key (team_id) references teams (id));
  create table orders (
    id SERIAL_KEY, user_id int not null, kind varchar(10) not null, total decimal(10, 2) not null, serial bigint,
    doors int, foreign key (user_id) references users (id));
  insert into teams (name) values ('red');
  insert into users (name, age, team_id, created_at) values ('ann', 30, 1, '2024-05-01 12:00:00'), ('bob', 0, null, '2024-05-02 12:00:00');
  insert into orders (user_id, kind, total, serial) values (1, 'car', 9.5, 9007199254740993)`;

/** A database for the tests of the enclosing block. `SERIAL_KEY` stands for a generated primary key. */
export function useDatabase(engine: (typeof engines)[number], schema = shopSchema) {
  const database = { url: '' };
  let remove: () => unknown;
  beforeAll(async () => {
    if (engine === 'mariadb') {
      const scratch = await scratchDatabase(schema.replaceAll('SERIAL_KEY', 'int auto_increment primary key'));
      [database.url, remove] = [scratch.url, scratch.drop];
      return;
    }
    const folder = scratchFolder();
    [database.url, remove] = [`sqlite:${join(folder.path, 'test.db')}`, folder.remove];
    const dataSource = sqlite(database.url, { multipleStatements: true });
    const sql = schema.replaceAll('SERIAL_KEY', 'integer primary key') || 'select 1';
    await dataSource.execute({ sql, values: [] }, 'primary');
    await dataSource.close();
  });
  afterAll(() => remove());
  return database;
}

/** A folder with these files, and the command as run in it. */
export function project(files: Record<string, string | Uint8Array> = {}, env: Record<string, string> = {}) {
  const folder = scratchFolder(files);
  onTestFinished(folder.remove);
  async function tybatis(...args: string[]) {
    const result = { out: '', err: '', code: 0 };
    const terminal = {
      cwd: folder.path,
      env,
      out: (text) => (result.out += text),
      err: (text) => (result.err += text),
    };
    result.code = await runCommand(args, terminal);
    return result;
  }
  return { path: (name = '') => join(folder.path, name), tybatis };
}

export function mapper(body: string, namespace = 'shop') {
  return `<mapper namespace="${namespace}">${body}</mapper>`;
}

/** What `check` finds, beside the findings that the mapper's `<!-- rule -->` comments expect on their lines. */
export async function checked(body: string, ...args: string[]) {
  const { out, err, code } = await project({ 'shop.xml': mapper(body) }).tybatis(
    'check',
    '-m',
    'shop.xml',
    '--json',
    ...args,
  );
  if (err) throw new Error(err);
  const report = JSON.parse(out);
  const expected = body
    .split('\n')
    .flatMap((text, index) => Array.from(text.matchAll(/<!-- ([a-z-]+) -->/g), ([, rule]) => `${index + 1} ${rule}`));
  const found = report.findings.map(({ line, rule }) => `${line} ${rule}`);
  return { code, report, found, expected, messages: report.findings.map(({ message }) => message) };
}
