import { readFileSync, writeFileSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';
import { findClient, findExecutable, searchPath } from '@tybatis/local-servers';
import { engines } from '@tybatis/service-kit/testing';
import { onMysql, scratchFolder } from '@tybatis/testing';
import { expect, it, onTestFinished, vi } from 'vitest';
import { privateServers } from '../private-servers.js';
import { password, prepareBundles, runProgram } from './bundles.js';

const page = readFileSync(join(import.meta.dirname, '../../../../docs/backup.md'), 'utf8');
const blocks = Array.from(page.matchAll(/^```\w+\n(.*?)^```/gms), ([, code]) => code);
const [mysqlBackup, mysqlRestore, sqliteBackup, sqliteRestore, endSessions, dropLostGrants, makeAdministrator] = blocks;
const steps = {
  mysql: { backUp: mysqlBackup, restore: mysqlRestore, client: 'mysql -N "$DATABASE"' },
  sqlite: { backUp: sqliteBackup, restore: sqliteRestore, client: 'sqlite3 "$FILE"' },
};
const names = ['users', 'orders', 'roles'];

/** The programs that the page calls, by its names for them. */
async function findPrograms(engine) {
  const client = await findClient(engine === 'sqlite' ? 'sqlite' : onMysql ? 'mysql' : 'mariadb');
  if (client === undefined) return undefined;
  if (engine === 'sqlite') return { env: client.env, paths: { sqlite3: client.path } };
  const mysqldump = findExecutable([onMysql ? 'mysqldump' : 'mariadb-dump'], [dirname(client.path)]);
  const hasAll = mysqldump && findExecutable(['redis-cli'], searchPath());
  return hasAll ? { env: client.env, paths: { mysql: client.path, mysqldump } } : undefined;
}

it.for(engines)(
  'the steps of docs/backup.md restore each database on %s',
  { timeout: 300_000 },
  async (engine, { skip }) => {
    const programs = await findPrograms(engine);
    if (programs === undefined) return skip('the clients are not installed');
    const servers = engine === 'mysql' ? await privateServers() : undefined;
    const [bundles, folder] = [await prepareBundles(engine), scratchFolder()];
    onTestFinished(async () => {
      await bundles.remove();
      await servers?.stop();
      vi.unstubAllEnvs();
      folder.remove();
    });
    // These stand in for ~/.my.cnf.
    const login = servers ? `--no-defaults -h127.0.0.1 -P${servers.mysql.port} -uroot` : '';
    for (const [name, path] of Object.entries(programs.paths)) {
      writeFileSync(join(folder.path, name), `#!/bin/sh\nexec '${path}' ${login} "$@"\n`, { mode: 0o755 });
    }

    async function shell(script, database, input = '') {
      const FILE = new URL(bundles.variables[`${database.toUpperCase()}_DATABASE_URL`]).pathname;
      const env = {
        ...programs.env,
        PATH: folder.path + delimiter + process.env.PATH,
        BACKUP: folder.path,
        DATABASE: servers ? basename(FILE) : database,
        FILE,
        REDIS_URL: servers?.redis.url,
      };
      const run = runProgram('sh', ['-c', script], { env });
      run.child.stdin.on('error', () => undefined).end(input);
      expect(await run.exited, run.output).toBe(0);
      return run.output;
    }
    const { backUp, restore, client } = steps[engine];
    const startAll = () => Promise.all(names.map((name) => bundles.start(name)));
    const signIn = async (username) =>
      (await bundles.clientWith()('users', 'POST /sessions', { username, password })).body;

    const running = await startAll();
    const oldSession = await signIn('admin');
    let admin = bundles.clientWith(oldSession.accessToken);
    const create = async (service, path, fields) => (await admin(service, `POST ${path}`, fields)).body;
    const kept = await create('users', '/users', { username: 'Zoë 🦊', password });
    const revived = await create('users', '/users', { username: 'revived', password });
    const pen = await create('orders', '/products', { name: 'Pen 🖊', price: '1.50' });
    for (const database of ['users', 'catalog']) await shell(backUp, database);

    const lost = await create('users', '/users', { username: 'lost', password });
    const lostToken = (await signIn('lost')).accessToken;
    await create('orders', '/products', { name: 'Never ordered', price: '1' });
    const ink = await create('orders', '/products', { name: 'Ink', price: '4' });
    const order = await create('orders', '/orders', { userId: lost.id, items: [{ productId: ink.id, quantity: 1 }] });
    await admin('roles', `PUT /roles/1/users/${lost.id}`);
    expect((await admin('users', `DELETE /users/${revived.id}`)).status).toBe(204);
    expect((await admin('roles', 'DELETE /roles/1/users/1')).status).toBe(204);
    expect((await admin('orders', `GET /products/${ink.id}`)).status).toBe(200);
    for (const database of ['orders', 'roles']) await shell(backUp, database);
    const late = await create('orders', '/orders', { items: [{ productId: pen.id, quantity: 1 }] });

    for (const { child } of running) child.kill('SIGKILL');
    await Promise.all(running.map(({ exited }) => exited));
    for (const database of ['users', 'catalog', 'orders', 'roles']) await shell(restore, database);
    const highestId = /\d+$/.exec((await shell(client, 'users', endSessions)).trim())[0];
    await shell(
      client,
      'roles',
      dropLostGrants.replace('HIGHEST_ID', highestId) + makeAdministrator.replace('USER_ID', '1'),
    );
    await startAll();

    admin = bundles.clientWith((await signIn('admin')).accessToken);
    const { refreshToken } = oldSession;
    expect((await admin('users', 'POST /sessions/refresh', { refreshToken })).status).toBe(401);
    expect((await bundles.clientWith((await signIn('Zoë 🦊')).accessToken)('users', 'GET /users/me')).body).toEqual(
      kept,
    );
    expect((await admin('orders', 'GET /products')).body.items).toEqual([pen]);
    expect((await admin('orders', `GET /products/${ink.id}`)).status).toBe(404);
    expect((await admin('orders', `GET /orders/${late.id}`)).status).toBe(404);
    expect((await admin('roles', 'GET /roles/1?include=users')).body.userCount).toBe(0);
    expect((await admin('roles', `PUT /roles/1/users/${revived.id}`)).status).toBe(204);

    expect((await create('users', '/users', { username: 'newcomer', password })).id).toBeGreaterThan(lost.id);
    expect((await bundles.clientWith(lostToken)('users', 'GET /users/me')).status).toBe(404);
    expect((await admin('orders', 'GET /orders?include=user')).body.items).toEqual([{ ...order, user: null }]);
    const products = await Promise.all(
      ['Nib', 'Cap'].map((name) => create('orders', '/products', { name, price: '2' })),
    );
    for (const { id } of products) expect(id).toBeGreaterThan(ink.id);
    expect((await admin('orders', 'GET /products')).body.total).toBe(3);
  },
);
