import { once } from 'node:events';
import { createServer } from 'node:net';
import { scratchFolder } from '@tybatis/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { runLauncher, stillRunning } from './running-launcher.js';

function dataDir() {
  const folder = scratchFolder();
  onTestFinished(() => folder.remove());
  return `${folder.path}/my data`;
}

async function send(token, method, url, body) {
  const headers = {
    ...(token && { authorization: `Bearer ${token}` }),
    ...(body && { 'content-type': 'application/json' }),
  };
  const response = await fetch(url, { method, headers, body: body && JSON.stringify(body) });
  const text = await response.text();
  expect(response.ok, `${method} ${url}: ${text}`).toBe(true);
  return text === '' ? undefined : JSON.parse(text);
}

async function signIn({ users }, password) {
  const { accessToken } = await send(undefined, 'POST', `${users}/sessions`, { username: 'admin', password });
  return (method, url, body) => send(accessToken, method, url, body);
}

test.for([
  ['SQLite', []],
  ['a database server and Redis', ['--mysql']],
])('on %s it serves the graph, keeps it, and stops whole', { timeout: 240_000 }, async ([, args]) => {
  const DATA_DIR = dataDir();
  const first = runLauncher(args, { DATA_DIR });
  let at = await first.ready();
  const [, password] = /shown only now: (\S+)/.exec(first.output());
  let call = await signIn(at, password);

  const user = await call('POST', `${at.users}/users`, { username: 'ada', password: 'a long password' });
  const product = await call('POST', `${at.orders}/products`, { name: 'Pen 🖊', price: '1.50' });
  await call('POST', `${at.orders}/orders`, { userId: user.id, items: [{ productId: product.id, quantity: 3 }] });
  const role = await call('POST', `${at.roles}/roles`, { name: 'clerk', privileges: ['orders:read'] });
  await call('PUT', `${at.roles}/roles/${role.id}/users/${user.id}`);
  const graph = () => call('GET', `${at.users}/users/${user.id}?include=orders,roles`);
  const orders = [{ total: '4.50', items: [{ productId: product.id, quantity: 3 }] }];
  expect(await graph()).toMatchObject({ username: 'ada', orders, roles: [{ name: 'clerk' }] });
  await call('PATCH', `${at.roles}/roles/${role.id}`, { name: 'manager' });
  expect(await graph()).toMatchObject({ roles: [{ name: 'manager' }] });

  const processes = first.processes();
  first.pressCtrlC();
  expect(await first.exited).toBe(0);
  expect(stillRunning(processes)).toEqual([]);

  const second = runLauncher(args, { DATA_DIR });
  at = await second.ready();
  call = await signIn(at, password);
  expect(await graph()).toMatchObject({ username: 'ada', orders, roles: [{ name: 'manager' }] });
  expect(second.output()).not.toContain('shown only now');

  const orphans = second.processes();
  second.kill('SIGKILL');
  await vi.waitFor(() => expect(stillRunning(orphans)).toEqual([]), { timeout: 60_000 });
});

test('a given password is used and not shown, and SIGTERM stops everything', async () => {
  const ADMIN_PASSWORD = 'correct horse battery';
  const launcher = runLauncher([], { DATA_DIR: dataDir(), ADMIN_PASSWORD });
  const at = await launcher.ready();
  const call = await signIn(at, ADMIN_PASSWORD);
  expect(await call('GET', `${at.users}/users/me`)).toMatchObject({ username: 'admin' });
  const processes = launcher.processes();
  launcher.kill('SIGTERM');
  expect(await launcher.exited).toBe(0);
  expect(stillRunning(processes)).toEqual([]);
  expect(launcher.output()).not.toContain(ADMIN_PASSWORD);
});

test.for([
  ['ORDERS_PORT', 'eighty'],
  ['CATALOG_DATABASE_URL', 'postgres://me:hunter2@127.0.0.1/catalog'],
])('a wrong %s stops the start and is named', async ([name, value]) => {
  const launcher = runLauncher([], { DATA_DIR: dataDir(), [name]: value });
  expect(await launcher.exited).toBe(1);
  expect(launcher.output()).toContain(name);
  expect(launcher.output()).not.toContain('hunter2');
});

test('a port in use stops the start and is named', async () => {
  const squatter = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void squatter.close());
  await once(squatter, 'listening');
  const launcher = runLauncher([], { DATA_DIR: dataDir(), ROLES_PORT: String(squatter.address().port) });
  expect(await launcher.exited).toBe(1);
  expect(launcher.output()).toContain('ROLES_PORT');
});
