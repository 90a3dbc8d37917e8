import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '@tybatis/local-servers';
import { USER_ENV, type Consumer } from './consumer.js';

export async function checkTybatisCommand(consumer: Consumer): Promise<void> {
  const tybatis = (...args: string[]): Promise<string> =>
    consumer.run(consumer.bin('tybatis'), ...args, '--mappers', 'notes.xml');
  await tybatis('check');
  const output = await tybatis('run', 'notes.echo', '--params', '{"text":"hello"}', '--url', 'sqlite::memory:');
  assert.deepEqual(JSON.parse(output), [{ text: 'hello' }]);
}

function isReady(address: string): Promise<boolean> {
  return fetch(`${address}/health/ready`).then(
    (response) => response.ok,
    () => false,
  );
}

export async function checkServicesCommand(consumer: Consumer): Promise<void> {
  const ports = { USERS_PORT: await freePort(), ORDERS_PORT: await freePort(), ROLES_PORT: await freePort() };
  const addresses = Object.values(ports).map((port) => `http://127.0.0.1:${port}`);
  const launcher = spawn(consumer.bin('tybatis-services'), {
    cwd: consumer.folder,
    env: {
      PATH: USER_ENV.PATH,
      ...Object.fromEntries(Object.entries(ports).map(([name, port]) => [name, String(port)])),
    },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  await once(launcher, 'spawn');
  const exited = once(launcher, 'exit');
  const deadline = performance.now() + 120_000;

  try {
    for (const address of addresses) {
      while (launcher.exitCode === null && !(await isReady(address))) {
        assert(performance.now() < deadline, `${address} did not become ready`);
        await sleep(250);
      }
      assert.equal(launcher.exitCode, null, 'tybatis-services ended by itself');
      assert((await fetch(`${address}/docs/static/swagger-ui.css`)).ok, `${address} lacks Swagger UI's files`);
    }
  } finally {
    launcher.kill();
    await exited;
  }
  for (const address of addresses) await assert.rejects(fetch(address), `${address} outlived the launcher`);
}
