import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { flavorOfData, startRedis } from '@tybatis/local-servers';
import { onMysql, patience, scratchDatabase, scratchFolder, startTestServer } from '@tybatis/testing';
import { Redis } from 'ioredis';
import { createConnection } from 'mysql2/promise';
import { expect, it, onTestFinished, vi } from 'vitest';

async function queryOnce(url, sql) {
  const connection = await createConnection(url);
  const [rows] = await connection.query(sql);
  await connection.end();
  return rows;
}

async function callOnce(url, ...command) {
  const redis = new Redis(url);
  const reply = await redis.call(...command);
  redis.disconnect();
  return reply;
}

function listens(port) {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

it('a database server takes arguments, keeps commits through a kill, and leaves nothing when stopped', async () => {
  const server = await startTestServer({ args: ['--max-connections=77'] });
  onTestFinished(() => server.stop());
  const { url } = await scratchDatabase('create table a (n int); insert into a values (7)', server.url);

  await server.halt('SIGKILL');
  expect(flavorOfData(server.dataDir)).toBe(onMysql ? 'mysql' : 'mariadb');
  expect(await listens(server.port)).toBe(false);
  await server.resume();
  expect(await queryOnce(url, 'select n, @@max_connections as most from a')).toEqual([{ n: 7, most: 77 }]);

  await server.stop();
  expect(await listens(server.port)).toBe(false);
  expect(existsSync(server.dataDir)).toBe(false);
});

it.each([
  [
    'the database server',
    startTestServer,
    (url) => queryOnce(url, 'create database kept'),
    (url) => queryOnce(url, 'use kept'),
  ],
  ['Redis', startRedis, (url) => callOnce(url, 'set', 'kept', 'yes'), (url) => callOnce(url, 'get', 'kept')],
])('%s keeps its data in a given folder from one start to the next', async (_name, start, write, read) => {
  const folder = scratchFolder();
  onTestFinished(() => folder.remove());
  const dataDir = join(folder.path, 'a name with spaces, longer than the path of a socket may be'.repeat(2));

  const first = await start({ dataDir });
  await write(first.url).finally(() => first.stop());
  const second = await start({ dataDir });
  expect(await read(second.url).finally(() => second.stop())).toBeTruthy();
});

it("a failed start gives the server's own words", async () => {
  await expect(startRedis({ args: ['--no-such-option', '1'] })).rejects.toThrow(/did not start[^]*no-such-option/);
});

it('a port that is taken is refused', async () => {
  const server = await startRedis();
  onTestFinished(() => server.stop());
  await expect(startRedis({ port: server.port })).rejects.toThrow(/already (in use|allocated)/);
});

it('a server and its temporary data go when their parent is killed', async () => {
  const script = `import { flavorOfData, startRedis } from '@tybatis/local-servers'; console.log(JSON.stringify(await startRedis()));`;
  const parent = spawn(process.execPath, ['--import=tsx', '--input-type=module', '--eval', script], {
    stdio: ['ignore', 'pipe', 'inherit'],
    env: { ...process.env, TSX_TSCONFIG_PATH: 'tsconfig.base.json' },
  });
  const { port, dataDir } = JSON.parse(await once(parent.stdout, 'data'));
  expect(await listens(port)).toBe(true);

  parent.kill('SIGKILL');
  await vi.waitFor(async () => expect(await listens(port)).toBe(false), patience);
  await vi.waitFor(() => expect(existsSync(dataDir)).toBe(false), patience);
});
