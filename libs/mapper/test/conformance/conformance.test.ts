import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onMysql, scratchDatabase, scratchPostgres } from '@tybatis/testing';
import { createSessionFactory } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { postgres } from 'tybatis/postgres';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { asRecorded, revive, withoutSpacing } from './recorded-values.js';

// Every expectation in the suites was recorded from MyBatis 3.5.19 on MariaDB 10.11, or on PostgreSQL 15 where the suite says so.
const suitesFolder = join(import.meta.dirname, 'suites');

/** A suite or a case names a server when the other lacks its SQL, as MySQL lacks sequences. */
const fitsServer = (server) => server === undefined || server === (onMysql ? 'mysql' : 'mariadb');

function classesFor(beans) {
  const fieldsOf = ({ $extends, ...fields }) => [
    ...($extends ? fieldsOf(beans[$extends]) : []),
    ...Object.keys(fields).filter((field) => !field.startsWith('$')),
  ];
  const classOf = (bean) =>
    class {
      constructor() {
        Object.assign(this, Object.fromEntries(fieldsOf(bean).map((field) => [field, undefined])));
      }
    };
  const classes = Object.entries(beans).filter(([, bean]) => !Array.isArray(bean));
  return Object.fromEntries(classes.map(([name, bean]) => [name, classOf(bean)]));
}

async function play({ op, id, key, depth, expect: recorded, ...step }, db, session) {
  if (id === undefined) return session[op]();
  const params = step.params === undefined ? undefined : revive(step.params);
  const perform = async () => (op === 'render' ? db.render(id, params) : session[op](id, params, key));
  if (recorded.error) return expect(perform()).rejects.toThrow(id.split('.').at(-1));

  let statements = 0;
  const stopCounting = db.observe({ onStatement: () => void (statements += 1) });
  const result = await perform().finally(stopCounting);
  if (op === 'render') {
    expect(withoutSpacing(result.sql)).toBe(withoutSpacing(recorded.sql));
    expect(asRecorded(result.values)).toEqual(recorded.values);
    return;
  }
  if ('result' in recorded) expect(asRecorded(result, depth)).toEqual(recorded.result);
  if ('paramsAfter' in recorded) expect(asRecorded(params, depth)).toEqual(recorded.paramsAfter);
  if ('maxQueries' in recorded) expect(statements).toBeLessThanOrEqual(recorded.maxQueries);
}

describe.each(readdirSync(suitesFolder))('%s', (suiteName) => {
  const folder = join(suitesFolder, suiteName);
  const suite = JSON.parse(readFileSync(join(folder, 'suite.json'), 'utf8'));
  const schemaFile = join(folder, 'schema.sql');
  const onPostgres = suite.database === 'postgres';
  let database;

  async function dataSourceFor(steps) {
    if (!existsSync(schemaFile)) return undefined;
    database ??= await (onPostgres ? scratchPostgres : scratchDatabase)(readFileSync(schemaFile, 'utf8'));
    // Selects can draw from a sequence, so a suite with one never reuses its database.
    const staysClean = steps.every(({ op, id }) => /^(render|select)/.test(op) && !/serial|AndRead/i.test(id));
    if (!staysClean) onTestFinished(dropDatabase);
    return onPostgres ? postgres(database.url, { multipleStatements: suite.multipleStatements }) : mysql(database.url);
  }

  async function dropDatabase() {
    await database?.drop();
    database = undefined;
  }

  afterAll(dropDatabase);

  test.for(suite.cases.map((entry) => [entry.name, entry]))('%s', async ([, { steps, server }], { skip }) => {
    skip(!fitsServer(server ?? suite.server));
    await using db = await createSessionFactory({
      dataSource: await dataSourceFor(steps),
      mappers: [join(folder, '*.xml')],
      settings: { substitution: 'raw', ...suite.settings },
      variables: suite.variables,
      databaseId: suite.databaseId,
      typeAliases: suite.registerBeans ? classesFor(suite.beans) : undefined,
    });
    const sessions = new Map();
    try {
      for (const { session: name = 'a', ...step } of steps) {
        if (!sessions.has(name)) sessions.set(name, db.openSession());
        await play(step, db, sessions.get(name));
        if (step.op === 'close') sessions.delete(name);
      }
    } finally {
      for (const session of sessions.values()) await session.close();
    }
  });
});
