import { scratchDatabase, scratchFolder, scratchPostgres } from '@tybatis/testing';
import { createSessionFactory } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { postgres } from 'tybatis/postgres';
import { sqlite } from 'tybatis/sqlite';
import { afterAll, beforeAll } from 'vitest';

export const engines = ['mysql', 'postgres', 'sqlite'];

const quiet = { debug() {}, info() {}, warn() {}, error() {} };

/** A factory for the tests of one `describe`, with the mapper `m`. Its statement `run` sends any SQL. */
export function useDatabase(engine, mapper, schema, filter = undefined) {
  let scratch, folder;
  const setUp = (runner, sql) => (filter?.off ?? ((work) => work()))(() => runner.selectList('m.run', { sql }));
  async function unseen(session, sql) {
    const sent = [...database.sent];
    await setUp(session, sql);
    database.sent = sent;
  }
  const database = {
    db: undefined,
    /** That of the database on a server. */
    name: undefined,
    /** The SQL sent since the list was last emptied. */
    sent: [],
    /** Runs `work` in a session with this SQL mode, and rolls back what it does not commit. */
    async inSession(mode, work, options = {}) {
      await using session = database.db.openSession(options);
      if (engine === 'mysql') await setUp(session, `set sql_mode = '${mode}'`);
      return await work(session);
    },
    /** As `settled`. On PostgreSQL a failure spoils the transaction, which then goes back to the last `keep`. */
    async settledIn(session, call) {
      const outcome = await settled(call);
      if (outcome.code && engine === 'postgres') await unseen(session, 'rollback to savepoint kept');
      return outcome;
    },
    async keep(session) {
      if (engine === 'postgres') await unseen(session, 'savepoint kept');
    },
  };

  beforeAll(async () => {
    scratch = await { mysql: scratchDatabase, postgres: scratchPostgres }[engine]?.();
    database.name = scratch?.name;
    const run = '<select id="run" resultType="map" affectData="true">${sql}</select>';
    folder = scratchFolder({ 'm.xml': `<mapper namespace="m">${run}${mapper}</mapper>` });
    database.db = await createSessionFactory({
      name: engine,
      dataSource: scratch ? { mysql, postgres }[engine](scratch.url) : sqlite(':memory:'),
      mappers: [folder.path],
      settings: { substitution: 'raw', localCacheScope: 'STATEMENT' },
      plugins: filter ? [filter] : [],
      logger: quiet,
      onStatement: (event) => database.sent.push(event),
    });
    for (const sql of schema) await setUp(database.db, sql);
  });

  afterAll(async () => {
    await database.db.close();
    await scratch?.drop();
    await folder.remove();
  });
  return database;
}

/** What a call gave, or the code of its error. */
export function settled(call) {
  return call.then(
    (value) => ({ value }),
    (error) => ({ code: error.code ?? error.message }),
  );
}
