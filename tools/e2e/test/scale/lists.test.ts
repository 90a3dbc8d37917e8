import { onMysql, servicesAtScale } from '@tybatis/testing';
import { Redis } from 'ioredis';
import { createConnection } from 'mysql2/promise';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { privateServers } from '../private-servers.js';
import { names, password, prepareBundles } from '../services/bundles.js';
import { indexedPartOf, readsAllCandidates } from './candidates.js';
import { recordingArgs, statementRecorder } from './statement-recorder.js';

const { fillingSql, includes, lists } = servicesAtScale;

// `npm run check:scale` asks for the full size.
const isFull = import.meta.env.MODE === 'full';
const users = isFull ? 100_000 : 3000;
const timeout = isFull ? 3_600_000 : 300_000;
const logArg = onMysql ? '--innodb-redo-log-capacity=1G' : '--innodb-log-file-size=1G';
const memoryArgs = isFull ? ['--innodb-buffer-pool-size=2G', logArg] : [];

/** An object in an answer may cost its own row, its children's, and their passage through a sort. */
const rowsPerObject = 10;

function sumOver(value, measure) {
  if (typeof value !== 'object' || value === null) return 0;
  return Object.values(value).reduce<number>((sum, part) => sum + sumOver(part, measure), measure(value));
}

const objectsIn = (body) => sumOver(body, () => 1);
const childrenCountedIn = (body) => sumOver(body, ({ orderCount = 0, userCount = 0 }) => orderCount + userCount);

describe(`with ${users} users and ${users * 10} orders`, { timeout }, () => {
  const documents = {};
  const report = {};
  let servers, bundles, recorder, redis, admin;
  let signedInAt = -Infinity;

  async function measure({ service, path, id }, query) {
    if (performance.now() - signedInAt > 60_000) {
      const { body } = await bundles.clientWith()('users', 'POST /sessions', { username: 'admin', password });
      [admin, signedInAt] = [bundles.clientWith(body.accessToken), performance.now()];
    }
    // So that cached lists reach the database too.
    await redis.flushall();
    const route = `GET ${path.replace(/\{\w+\}/, id)}?${query}`;
    const answer = await recorder.record(() => admin(service, route));
    expect([route, answer.status, answer.body.unavailable]).toEqual([route, 200, undefined]);
    return { ...answer, route: route.replace(/ids=[\d,]+/, 'ids=...') };
  }

  function faultsOf({ route, statements, rowsRead, scannedTables }, mostStatements, mostRows) {
    const faults = scannedTables.map((table) => `scans the table ${table}`);
    if (statements.length === 0 || statements.length > mostStatements)
      faults.push(`takes ${statements.length} statements`);
    if (!(rowsRead <= mostRows)) faults.push(`reads ${rowsRead} rows, where ${mostRows} would do`);
    return faults.map((fault) => `${route} ${fault}`);
  }

  function note(title, answers) {
    const times = answers.map(({ milliseconds }) => Math.round(milliseconds)).sort((a, b) => a - b);
    report[title] = {
      requests: answers.length,
      statements: Math.max(...answers.map(({ statements }) => statements.length)),
      mostRows: Math.max(...answers.map(({ rowsRead }) => rowsRead)),
      medianMs: times[Math.floor(times.length / 2)],
      mostMs: times.at(-1),
    };
  }

  const parameterOf = ({ service, path }, name) =>
    documents[service].paths[path].get.parameters?.find((parameter) => parameter.name === name);

  beforeAll(async () => {
    servers = await privateServers({ databaseArgs: [...recordingArgs, ...memoryArgs] });
    bundles = await prepareBundles('mysql');
    await Promise.all(names.map((name) => bundles.start(name, { STATEMENT_TIMEOUT_SECONDS: '60' })));
    await Promise.all(
      Object.entries(fillingSql(users, users * 10)).map(async ([name, sql]) => {
        const uri = bundles.variables[`${name.toUpperCase()}_DATABASE_URL`];
        const connection = await createConnection({ uri, multipleStatements: true });
        await connection.query(sql).finally(() => connection.end());
      }),
    );
    for (const name of names) documents[name] = (await bundles.clientWith()(name, 'GET /docs/json')).body;
    recorder = await statementRecorder(servers.mysql);
    redis = new Redis(servers.redis.url);
  }, timeout);
  afterAll(async () => {
    redis?.disconnect();
    await recorder?.close();
    await bundles?.remove();
    await servers?.stop();
    if (isFull) console.table(report);
  });

  it('the recorder sees a scan and its rows', async () => {
    const connection = await createConnection(bundles.variables.USERS_DATABASE_URL);
    const seen = await recorder.record(() => connection.query('select max(password_hash) from users'));
    await connection.end();
    expect(seen).toMatchObject({ scannedTables: ['users'], rowsRead: users, statements: [{}] });
  });

  it('every list, filter and include of the API is checked here', () => {
    const routes = names.flatMap((service) =>
      Object.keys(documents[service].paths)
        .filter((path) => documents[service].paths[path].get)
        .map((path) => ({ service, path })),
    );
    const pathsOf = (entries) => new Set(entries.map(({ path }) => path));
    expect(pathsOf(lists)).toEqual(pathsOf(routes.filter((route) => parameterOf(route, 'sort'))));
    expect(pathsOf(includes)).toEqual(pathsOf(routes.filter((route) => parameterOf(route, 'include'))));
    for (const { service, path, filters } of lists) {
      const tried = ['page', 'pageSize', 'sort', 'include', ...new URLSearchParams(filters.join('&')).keys()];
      const offered = documents[service].paths[path].get.parameters.filter((parameter) => parameter.in === 'query');
      expect(tried).toEqual(expect.arrayContaining(offered.map(({ name }) => name)));
    }
  });

  it.each(lists)('$path reads from indexes, with at most $statements statements', async (list) => {
    const [firstPages, lastPages, faults] = [[], [], []];
    for (const filter of list.filters) {
      const candidates = (await measure(list, indexedPartOf(filter))).body.total;

      async function check(sort, page, pageSize) {
        const answer = await measure(list, `${filter}&sort=${sort}&page=${page}&pageSize=${pageSize}`);
        const passed = readsAllCandidates(filter) ? candidates : 0;
        const mostRows = candidates + passed + page * pageSize + rowsPerObject * objectsIn(answer.body);
        faults.push(...faultsOf(answer, list.statements, mostRows));
        return answer;
      }

      for (const sort of parameterOf(list, 'sort').schema.enum) {
        firstPages.push(await check(sort, 1, 20));
        const lastFullPage = Math.floor(firstPages.at(-1).body.total / 200);
        if (sort.startsWith('-') && lastFullPage > 0) lastPages.push(await check(sort, lastFullPage, 200));
      }
    }
    note(list.path, firstPages);
    if (lastPages.length > 0) note(`${list.path}, last 200`, lastPages);
    expect(faults).toEqual([]);
  });

  it.each(includes)('$path?include=$include adds $statements, whatever the size of the page', async (entry) => {
    const answers = [];
    for (const query of parameterOf(entry, 'pageSize') ? ['pageSize=20', 'pageSize=200'] : ['']) {
      const plain = await measure(entry, query);
      const answer = await measure(entry, `${query}&include=${entry.include}`);
      const mostRows = plain.rowsRead + childrenCountedIn(answer.body) + rowsPerObject * objectsIn(answer.body);
      answers.push(answer);
      expect(answer.statements.length - plain.statements.length).toBe(entry.statements);
      expect(faultsOf(answer, Infinity, mostRows)).toEqual([]);
    }
    note(`${entry.path}?include=${entry.include}`, answers);
  });
});
