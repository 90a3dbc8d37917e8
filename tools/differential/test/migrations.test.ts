import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { findClient } from '@tybatis/local-servers';
import { onMysql, scratchDatabase, scratchFolder } from '@tybatis/testing';
import { migrate } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { sqlite } from 'tybatis/sqlite';
import { describe } from 'vitest';
import { migrationFiles, schemas, type Engine } from './migration-scripts.js';
import { compareTwins } from './twins.js';

const logger = { debug: () => undefined, info: () => undefined, warn: () => undefined, error: () => undefined };
const clients = { mysql: await findClient(onMysql ? 'mysql' : 'mariadb'), sqlite: await findClient('sqlite') };

async function runClient(engine: Engine, args: string[], input: string): Promise<void> {
  const { path, env } = clients[engine];
  const running = promisify(execFile)(path, args, { env });
  running.child.stdin.on('error', () => undefined).end(input);
  await running;
}

/** A database that holds the schema, with a datasource and the arguments that lead its client to it. */
async function newDatabase(engine: Engine) {
  if (engine === 'sqlite') {
    const dataSource = sqlite(':memory:', { multipleStatements: true });
    const { resultSets } = await dataSource.execute(
      { sql: `${schemas.sqlite} pragma database_list`, values: [] },
      'primary',
    );
    return {
      dataSource,
      args: ['-bail', '-cmd', 'pragma synchronous = off', resultSets[0].rows[0][2]],
      drop: () => undefined,
    };
  }
  const database = await scratchDatabase(schemas.mysql);
  const { hostname, port, username, password } = new URL(database.url);
  const account = [
    `--user=${decodeURIComponent(username)}`,
    ...(password ? [`--password=${decodeURIComponent(password)}`] : []),
  ];
  // A datasource's sessions start in its zone, whatever the server's.
  const session = ['--default-character-set=utf8mb4', "--init-command=set time_zone = '+00:00'"];
  const args = [
    '--no-defaults',
    '--protocol=tcp',
    `--host=${hostname}`,
    `--port=${port}`,
    ...account,
    ...session,
    database.name,
  ];
  return { dataSource: mysql(database.url), args, drop: () => database.drop() };
}

async function contentsAfter(engine: Engine, load: (database) => Promise<unknown>) {
  const database = await newDatabase(engine);
  const { dataSource } = database;
  try {
    await load(database);
    const read = async (sql) => (await dataSource.execute({ sql, values: [] }, 'primary')).resultSets[0].rows.flat();
    const { tables } = await dataSource.readSchema();
    return {
      tables: tables.map(({ name }) => name).filter((name) => name !== 'tybatis_migrations'),
      log: await read('select hex(v) from log order by id'),
      plain: await read('select hex(v) from plain'),
      bees: await read('select hive_id from bee'),
    };
  } finally {
    await dataSource.close();
    await database.drop();
  }
}

for (const engine of ['mysql', 'sqlite'] as const) {
  describe.runIf(clients[engine])(`on ${engine}`, () => {
    compareTwins("migrations do what the database's client does with each file", {
      cases: migrationFiles(engine),
      quickRuns: 8,
      async compare(files, agree) {
        const folder = scratchFolder(Object.fromEntries(files.map(({ saved }, at) => [`${at + 1}-step.sql`, saved])));
        const plain = await contentsAfter(engine, async ({ args }) => {
          for (const { up } of files) await runClient(engine, args, up);
        });
        const migrated = await contentsAfter(engine, ({ dataSource }) =>
          migrate({ dataSource, directory: folder.path, logger }),
        ).finally(() => folder.remove());
        for (const part of Object.keys(plain)) agree(migrated[part], plain[part], part);
      },
    });
  });
}
