import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { dataSourceNames, serviceNames } from '@tybatis/contracts/services';
import { freePort } from '@tybatis/local-servers';
import { newSigningKey, pemOf, scratchStorage } from '@tybatis/service-kit/testing';
import { vi } from 'vitest';

export const names = serviceNames;

export const password = 'a long password';

/** Starts a program. `output` grows with what it prints, and `exited` gives its status. */
export function runProgram(command, args, options = {}) {
  const child = spawn(command, args, options);
  const started = { child, output: '', exited: once(child, 'close').then(([code]) => code) };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (started.output += text));
  return started;
}

/** The three built services, as processes that their environment alone sets up. None is started yet. */
export async function prepareBundles(engine) {
  const storage = await scratchStorage(engine, dataSourceNames);
  const variables = {
    ...storage.variables,
    SIGNING_KEY: pemOf(newSigningKey()),
    ADMIN_PASSWORD: password,
    PASSWORD_COST: '10',
    PEER_TIMEOUT_MS: '30000',
  };
  const urls: Record<string, string> = {};
  for (const name of names) {
    const port = String(await freePort());
    urls[name] = `http://127.0.0.1:${port}`;
    Object.assign(variables, { [`${name.toUpperCase()}_PORT`]: port, [`${name.toUpperCase()}_URL`]: urls[name] });
  }
  const processes = [];

  function run(name, changes = {}, ...args) {
    const main = join(import.meta.dirname, '../../../../dist/apps', name, 'main.js');
    const started = runProgram(process.execPath, [main, ...args], { env: { ...variables, ...changes } });
    processes.push(started);
    return started;
  }

  return {
    urls,
    variables,
    run,
    async start(name, changes = {}) {
      const started = run(name, changes);
      await vi.waitUntil(() => started.output.includes('"listening"') || started.child.exitCode !== null, {
        timeout: 60_000,
      });
      if (started.child.exitCode !== null) throw new Error(started.output);
      return started;
    },
    /** Gives a function such as `call('users', 'POST /users', body)`. */
    clientWith(token = undefined) {
      return async (name, route, body = undefined, extraHeaders = {}) => {
        const [method, path] = route.split(' ');
        const headers = { 'content-type': 'application/json', authorization: `Bearer ${token}`, ...extraHeaders };
        const response = await fetch(urls[name] + path, { method, headers, body: JSON.stringify(body) });
        const text = await response.text();
        return { status: response.status, body: text && JSON.parse(text) };
      };
    },
    async remove() {
      for (const { child } of processes) child.kill('SIGKILL');
      await Promise.all(processes.map(({ exited }) => exited));
      await storage.remove();
    },
  };
}
