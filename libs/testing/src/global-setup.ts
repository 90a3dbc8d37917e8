import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import {
  FLAVOR_VARIABLE,
  obtainServer,
  requestedFlavor,
  startPostgres,
  startRedis,
  type Flavor,
  type LocalServer,
} from '@tybatis/local-servers';
import { createConnection, type RowDataPacket } from 'mysql2/promise';
import { BROKER_VARIABLE } from './shared-servers.js';
import { flavorToTest, startTestServer } from './test-server.js';

const STARTERS = new Map([
  ['/mysql', startTestServer],
  ['/postgres', startPostgres],
  ['/redis', startRedis],
]);

async function flavorAt(url: string): Promise<Flavor> {
  const connection = await createConnection(url);
  const [[row]] = await connection
    .query<RowDataPacket[]>('select version() as version')
    .finally(() => connection.end());
  return String(row?.version).includes('MariaDB') ? 'mariadb' : 'mysql';
}

/** A run that asks for MySQL fails here, before any test, if it cannot have it. */
async function settleFlavor(): Promise<Flavor> {
  const url = process.env.TEST_MYSQL_URL;
  if (url) {
    const [given, requested] = [await flavorAt(url), requestedFlavor()];
    if (requested === undefined || requested === given) return given;
    throw new Error(`These tests were asked to run on ${requested}, but TEST_MYSQL_URL leads to ${given}.`);
  }
  const flavor = await flavorToTest();
  if (flavor === 'mysql') console.log(`Testing on ${await obtainServer(flavor)}.`);
  return flavor;
}

/** Runs once, in vitest's main process. A shared server starts when a test first asks for it, and ends with the run. */
export async function setup(): Promise<() => Promise<void>> {
  process.env[FLAVOR_VARIABLE] = await settleFlavor();
  const servers = new Map<string, Promise<LocalServer>>();

  const broker = createServer(({ url = '' }, response) => {
    const server = servers.get(url) ?? STARTERS.get(url)?.();
    if (server === undefined) return void response.writeHead(404).end();
    servers.set(url, server);
    server.then(
      (started) => response.end(started.url),
      (error: unknown) => response.writeHead(500).end(String(error)),
    );
  });
  // A connection that is kept open could be closed just as a busy test process uses it again.
  broker.maxRequestsPerSocket = 1;
  await once(broker.listen(0, '127.0.0.1'), 'listening');
  process.env[BROKER_VARIABLE] = `http://127.0.0.1:${(broker.address() as AddressInfo).port}`;

  return async () => {
    broker.close();
    broker.closeAllConnections();
    await Promise.allSettled([...servers.values()].map(async (server) => (await server).stop()));
  };
}
