import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { TokenSigner } from '@tybatis/service-kit';
import { scratchDatabase, scratchFolder, type ScratchDatabase } from '@tybatis/testing';
import type { Protocol } from '../contenders/bare-mysql.js';
import { fill, nameOf, timeOf } from '../database.js';
import { Child } from '../harness/child.js';
import { requireSame, standingsOf, type Bench } from '../harness/race.js';
import { interleave } from '../harness/rounds.js';
import { load } from '../http/load.js';
import { fromBench, fromRoot } from '../paths.js';
import { count, spread, standingsTable } from '../report/format.js';
import type { Sample } from '../worker/measure.js';
import type { Finding } from './workload.js';

interface Server {
  readonly name: string;
  readonly child: Child;
  readonly url: URL;
}

const [orders, itemsInOrder, users] = [1000, 3, 100];
const protocols: readonly Protocol[] = ['prepared', 'text'];

const ownerOf = (order: number): number => 1 + (order % users);

async function fillOrders(database: ScratchDatabase): Promise<void> {
  await fill(database, 'orders', orders, (id) => [id, ownerOf(id), 'paid', id * 37, timeOf(id), timeOf(id)]);
  await fill(database, 'order_items', orders * itemsInOrder, (id) => {
    return [Math.ceil(id / itemsInOrder), id % itemsInOrder, id, nameOf(id), id * 7, 1 + (id % 5)];
  });
}

async function start(name: string, program: string, env: NodeJS.ProcessEnv, logFolder: string): Promise<Server> {
  const output = openSync(join(logFolder, `${name}.log`), 'a');
  const execArgv = ['--import', pathToFileURL(fromBench('dist/http/cpu-probe.js')).href];
  const child = new Child(name, program, { env, execArgv, output });
  closeSync(output);
  return { name, child, url: new URL((await child.next<{ url: string }>()).url) };
}

/** The owner gets the order. Another user and a forged token are refused. */
async function answerOf({ url }: Server, tokens: readonly string[]): Promise<string> {
  const answers: unknown[] = [];
  for (const token of [tokens[ownerOf(7)], tokens[ownerOf(8)], `${tokens[ownerOf(7)] ?? ''}x`]) {
    const response = await fetch(new URL('/orders/7', url), { headers: { authorization: `Bearer ${token ?? ''}` } });
    const body = await response.text();
    answers.push(response.ok ? body : response.status);
  }
  return JSON.stringify(answers);
}

async function takeTurn({ child, url }: Server, requests: readonly string[], ms: number): Promise<Sample> {
  const [cpuBefore, start] = [await child.ask<number>({}), performance.now()];
  const answers = await load(Number(url.port), requests, ms);
  const wall = ((performance.now() - start) * 1000) / answers;
  return { cpu: ((await child.ask<number>({})) - cpuBefore) / answers, wall };
}

async function compare(servers: readonly Server[], signer: TokenSigner, { pace }: Bench): Promise<Finding> {
  const tokens = await Promise.all(Array.from({ length: users + 1 }, (_, user) => signer.signForUser(user, [])));
  const answers = await Promise.all(servers.map((server) => answerOf(server, tokens)));
  for (const [at, { name }] of servers.entries()) requireSame(name, answers[at] ?? '', answers[0] ?? '');

  const requests = Array.from({ length: orders }, (_, at) => {
    const token = tokens[ownerOf(at + 1)] ?? '';
    return `GET /orders/${at + 1} HTTP/1.1\r\nhost: localhost\r\nauthorization: Bearer ${token}\r\n\r\n`;
  });
  const slower = { ...pace, warmUpMs: pace.warmUpMs * 3, turnMs: pace.turnMs * 4 };
  const samples = await interleave(servers, slower, (server, ms) => takeTurn(server, requests, ms));
  const standings = standingsOf(servers, samples, protocols.length);
  const shares = standings.map(({ ratios: { wall } }) => ({ low: wall.high, median: wall.median, high: wall.low }));
  const more = {
    'Requests a second': standings.map(({ cost }) => count(1e6 / cost.wall)),
    'Share, %': shares.map((share, at) => (at === 0 ? '100' : spread(share, (wall) => count(100 / wall)))),
  };
  return { markdown: standingsTable('`GET /orders/:id`', standings, more) };
}

export async function http(bench: Bench): Promise<Finding> {
  const { databaseUrl, redisUrl } = bench.setting;
  const signer = await TokenSigner.create(generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey);
  // All that this route needs of the users service is its public keys.
  const keyServer = createServer((_request, response) => response.end(JSON.stringify(signer.keySet)));
  await once(keyServer.listen(0, '127.0.0.1'), 'listening');
  const [database, catalog] = [await scratchDatabase('', databaseUrl), await scratchDatabase('', databaseUrl)];
  const env = {
    ORDERS_PORT: '0',
    ORDERS_DATABASE_URL: database.url,
    CATALOG_DATABASE_URL: catalog.url,
    REDIS_URL: redisUrl,
    USERS_URL: `http://127.0.0.1:${(keyServer.address() as AddressInfo).port}`,
  };
  const logs = scratchFolder();
  const servers: Server[] = [];
  try {
    for (const protocol of protocols) {
      const name = `Fastify and mysql2, ${protocol}`;
      servers.push(await start(name, fromBench('dist/http/by-hand.js'), { ...env, PROTOCOL: protocol }, logs.path));
    }
    servers.push(await start('the orders service', fromRoot('dist/apps/orders/main.js'), env, logs.path));
    await fillOrders(database);
    return await compare(servers, signer, bench);
  } finally {
    await Promise.all(servers.map(({ child }) => child.stop()));
    await Promise.all([database.drop(), catalog.drop()]);
    keyServer.close();
    logs.remove();
  }
}
