import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { patience, scratchFolder } from '@tybatis/testing';
import { createConnection } from 'mysql2/promise';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { privateServers } from '../private-servers.js';
import { names } from '../services/bundles.js';
import { prepareContainers } from './containers.js';
import { compose, fromRoot, interpolate } from './files.js';
import { environmentOf, lacksKubectl, objectOf } from './kubernetes.js';

const longPatience = { timeout: 90_000 };

// The second deployment runs on the databases that the first has left.
describe('the bundles, set up as the files in infra say', { timeout: 180_000 }, () => {
  // Its `mysql` prints the SQL that the real client would run.
  const folder = scratchFolder({ mysql: '#!/bin/sh\ncat\n', 'health/mysql': '#!/bin/sh\necho $MYSQL_PWD "$@"\n' });
  const envFile = join(folder.path, '.env');
  let secrets, servers, containers;

  const environmentIn = (service) => interpolate(compose[service].environment, secrets);
  const createAccounts = (changes = {}) =>
    spawnSync(fromRoot('infra', compose.mysql.volumes[1].split(':')[0]), {
      env: { ...environmentIn('mysql'), ...changes, PATH: `${folder.path}:${process.env.PATH}` },
      encoding: 'utf8',
    });

  async function runAsRoot(sql) {
    const root = await createConnection({ uri: servers.mysql.url, multipleStatements: true });
    await root.query(sql).finally(() => root.end());
  }

  /** Runs MySQL's health check, and signs in as each of its calls of `mysql` would. */
  async function isMysqlHealthy(changes = {}) {
    const script = compose.mysql.volumes.find((volume) => volume.includes(compose.mysql.healthcheck.test.at(-1)));
    const attempts = execFileSync('sh', [fromRoot('infra', script.split(':')[0])], {
      env: { ...environmentIn('mysql'), ...changes, PATH: `${join(folder.path, 'health')}:${process.env.PATH}` },
      encoding: 'utf8',
    }).matchAll(/(\S+) --host=(\S+) --user=(\S+) --database=(\S+)/g);
    const outcomes = await Promise.allSettled(
      Array.from(attempts, async ([, password, host, user, database]) => {
        const { port } = servers.mysql;
        await (await createConnection({ host, port, user, password, database, allowPublicKeyRetrieval: true })).end();
      }),
    );
    return outcomes.length > 0 && outcomes.every(({ status }) => status === 'fulfilled');
  }

  async function expectSuccess(program) {
    expect(await program.exited, program.output).toBe(0);
  }

  async function expectServicesJoin() {
    const body = JSON.stringify({ username: 'admin', password: secrets.ADMIN_PASSWORD });
    const session = await fetch(`${containers.urlOf('users')}/sessions`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body,
    });
    const headers = { authorization: `Bearer ${(await session.json()).accessToken}` };
    const me = await fetch(`${containers.urlOf('users')}/users/me?include=orders,roles`, { headers });
    expect(await me.json()).toMatchObject({ orders: [], roles: [{ name: 'administrator' }] });
    for (const name of names) {
      expect(await (await fetch(`${containers.urlOf(name)}/health/ready`)).json()).toMatchObject({
        checks: { redis: 'up' },
      });
      expect(
        (await fetch(`${containers.urlOf(name)}/docs/static/swagger-ui-bundle.js`, { method: 'HEAD' })).status,
      ).toBe(200);
    }
  }

  async function untilListening(program) {
    await vi.waitFor(() => expect(program.output).toContain('"listening"'), longPatience);
    return program;
  }

  beforeAll(async () => {
    for (const client of ['mysql', 'health/mysql']) chmodSync(join(folder.path, client), 0o755);
    execFileSync(fromRoot('infra/create-env.sh'), [envFile]);
    secrets = parseEnv(readFileSync(envFile, 'utf8'));
    servers = await privateServers({ redisArgs: ['--requirepass', environmentIn('redis').REDISCLI_AUTH] });
    await runAsRoot(createAccounts().stdout);
    containers = await prepareContainers(servers);
  });
  afterAll(async () => {
    await containers?.remove();
    await servers?.stop();
    folder.remove();
  });

  it('get secrets that are private, are never replaced, and cannot break out of their SQL', () => {
    expect(statSync(envFile).mode & 0o777).toBe(0o600);
    expect(spawnSync(fromRoot('infra/create-env.sh'), [envFile]).status).toBe(1);
    expect(parseEnv(readFileSync(envFile, 'utf8'))).toEqual(secrets);
    expect(createAccounts({ ROLES_DB_PASSWORD: "it's" })).toMatchObject({ status: 1, stdout: '' });
  });

  it('get only the password of a new service added, and its account beside the others', async () => {
    const older = join(folder.path, 'older.env');
    writeFileSync(
      older,
      readFileSync(envFile, 'utf8')
        .replace(/^ROLES_DB_PASSWORD=.*\n/m, '')
        .trimEnd(),
    );
    execFileSync(fromRoot('infra/create-env.sh'), [older]);
    expect(parseEnv(readFileSync(older, 'utf8'))).toEqual({ ...secrets, ROLES_DB_PASSWORD: expect.any(String) });

    const more = { ACCOUNTS: `${environmentIn('mysql').ACCOUNTS} extra=one,two`, EXTRA_DB_PASSWORD: 'secret' };
    expect([await isMysqlHealthy(), await isMysqlHealthy(more)]).toEqual([true, false]);
    await runAsRoot(createAccounts(more).stdout);
    expect(await isMysqlHealthy(more)).toBe(true);
  });

  it.each([
    ['users', ['users']],
    ['orders', ['catalog', 'orders']],
    ['roles', ['roles']],
  ])('give %s an account that sees only %j', async (user, databases) => {
    const password = secrets[`${user.toUpperCase()}_DB_PASSWORD`];
    const connection = await createConnection({
      host: '127.0.0.1',
      port: servers.mysql.port,
      user,
      password,
      allowPublicKeyRetrieval: true,
      rowsAsArray: true,
    });
    const [visible] = await connection.query<any>('show databases').finally(() => connection.end());
    expect(visible.flat().filter((name) => !name.endsWith('_schema'))).toEqual(databases);
  });

  it('migrate, pass their health checks, serve and stop under compose', async () => {
    const isHealthy = async (name) =>
      (await containers.exec(name, compose[name].healthcheck.test.slice(2)).exited) === 0;
    const services = await Promise.all(
      names.map(async (name) => {
        expect(await isHealthy(name)).toBe(false);
        await expectSuccess(containers.run(name, environmentIn(`${name}-migrate`), compose[`${name}-migrate`].command));
        const service = await untilListening(containers.run(name, environmentIn(name)));
        await vi.waitFor(async () => expect(await isHealthy(name)).toBe(true), longPatience);
        return service;
      }),
    );
    await vi.waitFor(expectServicesJoin, { ...longPatience, interval: 500 });
    for (const { child } of services) child.kill('SIGTERM');
    await Promise.all(services.map(expectSuccess));
  });

  it('do not start on swapped databases', async () => {
    const { ORDERS_DATABASE_URL: orders, CATALOG_DATABASE_URL: catalog, ...rest } = environmentIn('orders');
    const swapped = { ...rest, ORDERS_DATABASE_URL: catalog, CATALOG_DATABASE_URL: orders };
    const [migration, service] = [containers.run('orders', swapped, ['migrate']), containers.run('orders', swapped)];
    expect([await migration.exited, await service.exited]).toEqual([1, 1]);
    expect(service.output).toMatch(/ORDERS_DATABASE_URL names a database that cannot be used: .* swapped/);
  });

  it.skipIf(lacksKubectl)('migrate, pass their probes, serve and drain under Kubernetes', async () => {
    const podSecrets = Object.fromEntries(names.map((name) => [name, environmentIn(name)]));
    const pods = await Promise.all(
      names.map(async (name) => {
        const {
          initContainers,
          containers: [main],
        } = objectOf('Deployment', name).spec.template.spec;
        for (const step of initContainers)
          await expectSuccess(containers.run(name, environmentOf(step, podSecrets), step.args));
        const service = await untilListening(containers.run(name, environmentOf(main, podSecrets)));
        const probe = async (kind) => (await fetch(containers.urlOf(name) + main[`${kind}Probe`].httpGet.path)).status;
        for (const kind of ['startup', 'liveness', 'readiness'])
          await vi.waitFor(async () => expect(await probe(kind)).toBe(200), longPatience);
        return { service, probe };
      }),
    );
    await vi.waitFor(expectServicesJoin, { ...longPatience, interval: 500 });
    await Promise.all(
      pods.map(async ({ service, probe }) => {
        service.child.kill('SIGTERM');
        await vi.waitFor(
          async () => expect(await Promise.all([probe('readiness'), probe('liveness')])).toEqual([503, 200]),
          patience,
        );
        await expectSuccess(service);
      }),
    );
  });
});
