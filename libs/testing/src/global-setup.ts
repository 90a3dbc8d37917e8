import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { startMariaDb, startRedis, type LocalServer } from '@tybatis/local-servers';
import { BROKER_VARIABLE } from './shared-servers.js';

const STARTERS = new Map([
  ['/mysql', startMariaDb],
  ['/redis', startRedis],
]);

/** Runs once, in vitest's main process. A shared server starts when a test first asks for it, and ends with the run. */
export async function setup(): Promise<() => Promise<void>> {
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
