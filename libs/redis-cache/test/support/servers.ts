import { join } from 'node:path';
import { freePort, startRedis } from '@tybatis/local-servers';
import { patience, scratchFolder } from '@tybatis/testing';
import { Cluster, Redis } from 'ioredis';
import { expect, onTestFinished, vi } from 'vitest';

/** Sends one command on a connection of its own. */
export async function command(url, name, ...args): Promise<any> {
  const client = new Redis(url);
  try {
    return await client.call(name, ...args);
  } finally {
    client.disconnect();
  }
}

/** A Redis that the test may break. */
export async function ownRedis(...args) {
  const server = await startRedis({ args });
  onTestFinished(() => server.stop());
  return server;
}

/** A Sentinel that knows the Redis on `port` as `main`. */
export async function ownSentinel(port) {
  const folder = scratchFolder({ 'sentinel.conf': `sentinel monitor main 127.0.0.1 ${port} 1\n` });
  onTestFinished(() => folder.remove());
  const server = await startRedis({ configFile: join(folder.path, 'sentinel.conf'), args: ['--sentinel'] });
  onTestFinished(() => server.stop());
  return server;
}

const slotRanges = [
  [0, 5460],
  [5461, 10922],
  [10923, 16383],
];

export async function startCluster() {
  const nodes = [];
  for (const slots of slotRanges) {
    const busPort = String(await freePort());
    const server = await startRedis({ args: ['--cluster-enabled', 'yes', '--cluster-port', busPort] });
    await command(server.url, 'cluster', 'addslotsrange', ...slots);
    for (const { url } of nodes) await command(url, 'cluster', 'meet', '127.0.0.1', server.port, busPort);
    nodes.push(server);
  }
  for (const { url } of nodes) {
    await vi.waitFor(async () => expect(await command(url, 'cluster', 'info')).toContain('cluster_state:ok'), patience);
  }
  const client = new Cluster(nodes.map(({ port }) => ({ host: '127.0.0.1', port })));
  return {
    client,
    nodes,
    async stop() {
      client.disconnect();
      await Promise.all(nodes.map((node) => node.stop()));
    },
  };
}
