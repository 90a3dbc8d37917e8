import { AsyncLocalStorage } from 'node:async_hooks';
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { scratchDatabase, scratchFolder, scratchPostgres, sharedRedisUrl } from '@tybatis/testing';
import { createSessionFactory, inProcessCache } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { postgres } from 'tybatis/postgres';
import { redisCache } from 'tybatis/redis';
import { sqlite } from 'tybatis/sqlite';
import { afterAll, beforeAll, describe, expect } from 'vitest';
import { cases, dataSql, mapperFiles, schemaSql } from './cache/cases.js';
import { engines } from './rewrites/database.js';
import { compareTwins } from './twins.js';

const callers = new AsyncLocalStorage<any>();
const ignore = () => undefined;
const filters = {
  // Writing into the parameter is the harder case: the cache must not take the first caller's team for the row's.
  parameters: (params, { id }) => void (id === 'items.tags' && (params.team ??= callers.getStore().team)),
  statement: ({ sql, values }) =>
    sql.includes('/* tenant */')
      ? { sql: sql.replace('/* tenant */', 'and tenant = ?'), values: [...values, callers.getStore().tenant] }
      : undefined,
};

/** An account that can read and write every row, and is shown no SQL of views, triggers or routines. */
const narrow = `narrow_${randomUUID().slice(0, 8)}`;
const accounts = `${narrow}@'%', ${narrow}@localhost`;
let admin;
beforeAll(async () => {
  admin = await scratchDatabase(`create user ${accounts}`);
});
afterAll(async () => {
  await admin.query(`drop user ${accounts}`);
  await admin.drop();
});

async function mysqlDatabase(statements) {
  const grant = `grant select, insert, update, delete, execute on * to ${accounts}`;
  const database = await scratchDatabase([...statements, grant].join(';'));
  const narrowUrl = Object.assign(new URL(database.url), { username: narrow, password: '' }).href;
  return {
    open: ({ isNarrow, timezone }) => mysql(isNarrow ? narrowUrl : database.url, { timezone }),
    drop: () => database.drop(),
  };
}

/** The narrow role is built in, and holds no right but to read and write rows. */
async function postgresDatabase(statements) {
  const role = 'pg_write_all_data';
  const database = await scratchPostgres(
    [...statements, `grant select on all tables in schema public to ${role}`].join(';'),
  );
  return {
    open: ({ isNarrow, timezone }) => postgres(database.url, { timezone, options: isNarrow ? `-c role=${role}` : '' }),
    drop: () => database.drop(),
  };
}

async function sqliteDatabase(statements) {
  const folder = scratchFolder();
  const open = ({ timezone }) => sqlite(join(folder.path, 'cache.db'), { timezone });
  const source = open({ timezone: 'UTC' });
  const connection = await source.acquire('primary');
  await connection.begin({});
  for (const sql of statements) await connection.execute({ sql, values: [] });
  await connection.commit();
  connection.release();
  await source.close();
  return { open, drop: () => folder.remove() };
}

/** Runs a case on a database of its own, and gives the answer to each call. */
async function answersOf({ schema, data, factories, selects, steps }, engine, options) {
  const create = { mysql: mysqlDatabase, postgres: postgresDatabase, sqlite: sqliteDatabase }[engine];
  const isServer = engine !== 'sqlite';
  const database = await create([...schemaSql(schema, engine), ...dataSql(data)]);
  const logger = { debug: ignore, info: ignore, warn: ignore, error: ignore };
  const dbs = [];
  const answers = [];

  function run(runner, { select = undefined, caller, write = undefined, id = 1 }) {
    if (write) return runner.update(`edits.${write}`, { id });
    const page = () => runner.selectPage('boxes.all', null, { page: 1, pageSize: 2 });
    return callers.run(caller, () => (selects[select] === 'page' ? page() : runner.selectList(selects[select], id)));
  }
  const note = async (step, answer) => answers.push([step, await answer.catch(({ code }) => code)]);

  async function transact({ calls, isolation, end, through }) {
    const session = dbs[through].openSession({ isolation: isServer ? isolation : undefined });
    let holdsLocks = !isServer;
    const readsCommitted = isolation === 'READ_COMMITTED' || (engine === 'postgres' && isolation === undefined);
    for (const [call, where] of calls) {
      const mayLock = call.write !== undefined || selects[call.select] === 'facts.counted';
      // It would wait for the transaction, which waits for it.
      if (where === 'outside' && mayLock && holdsLocks) continue;
      await note(call, run(where === 'inside' ? session : dbs[call.through], call));
      holdsLocks ||= where === 'inside' && mayLock;
      // As in MyBatis, a session repeats its own reads whatever the isolation.
      if (where === 'outside' && readsCommitted) session.clearCache();
    }
    await note(end, session[end]());
    await session.close();
  }

  try {
    for (const factory of factories) {
      dbs.push(
        await createSessionFactory({ dataSource: database.open(factory), plugins: [filters], logger, ...options }),
      );
      dbs.at(-1).observe({ onCache: ({ hit }) => (hits += Number(hit)) });
    }
    for (const step of steps) {
      const db = dbs[step.through];
      const readAll = (caller) => callers.run(caller, () => db.selectList('boxes.all'));
      if (step.calls) await transact(step);
      else await note(step, step.together ? Promise.all(step.together.map(readAll)) : run(db, step));
    }
    return answers;
  } finally {
    await Promise.all(dbs.map((db) => db.close()));
    await database.drop();
  }
}

let hits = 0;

describe.each(engines)('on %s', (engine) => {
  const files = mapperFiles(engine !== 'sqlite');
  // There a refusal spoils the transaction, and a write to a row that changed since its snapshot is refused.
  const conflicts = engine === 'postgres' ? ['TRANSACTION_ROLLED_BACK', 'DEADLOCK'] : [];
  const folder = scratchFolder(files);
  const mappers = Object.keys(files).map((name) => join(folder.path, name));
  afterAll(() => folder.remove());

  const patient = { readTimeoutMs: 20_000, writeTimeoutMs: 20_000 };
  const stores = {
    'in process': () => inProcessCache(),
    'in Redis': async () => redisCache(await sharedRedisUrl(), patient),
  };
  for (const [store, open] of Object.entries(stores)) {
    compareTwins(`a result cached ${store} is that of the same call by the same caller, uncached`, {
      cases,
      // SQLite waits for the disk at each commit, and PostgreSQL copies a template for each database.
      quickRuns: { mysql: 6, postgres: 2, sqlite: 3 }[engine],
      async compare(testCase, agree) {
        const settings = { cacheEnabled: false, localCacheScope: 'STATEMENT' };
        const plain = await answersOf(testCase, engine, { mappers, settings });
        const cached = await answersOf(testCase, engine, { mappers, cache: await open() });
        for (const [at, [step, answer]] of plain.entries()) {
          agree(cached[at][1], answer, `call ${at}: ${JSON.stringify(step)}`);
          // Only a foreign key may refuse a call, or two broken twins would agree.
          if (typeof answer === 'string' && !conflicts.includes(answer)) expect(step.write).toBe('drop');
        }
      },
      afterwards() {
        expect(hits).toBeGreaterThan(0);
        hits = 0;
      },
    });
  }
});
