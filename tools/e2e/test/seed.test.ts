import { join } from 'node:path';
import { freePort } from '@tybatis/local-servers';
import { newSigningKey, pemOf } from '@tybatis/service-kit/testing';
import { patience } from '@tybatis/testing';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { names, password, prepareBundles, runProgram } from './services/bundles.js';

// Each test goes on with the data that the one before has left.
describe('npm run seed', { timeout: 180_000 }, () => {
  const running: any = {};
  let bundles;

  function seed(args, changes = {}) {
    const env = { ...bundles.variables, SEED_PASSWORD: 'the sample password', ...changes };
    const cwd = join(import.meta.dirname, '../../..');
    const program = runProgram(process.execPath, ['--import', 'tsx', 'tools/seed/src/main.ts', ...args], { cwd, env });
    onTestFinished(() => void program.child.kill('SIGKILL'));
    return program;
  }

  const outcomeOf = async (program) => [await program.exited, program.output];

  async function signIn(username = 'admin', secret = password) {
    const { body } = await bundles.clientWith()('users', 'POST /sessions', { username, password: secret });
    return bundles.clientWith(body.accessToken);
  }

  async function totals() {
    const admin = await signIn();
    const lists = { users: 'users', groups: 'users', products: 'orders', orders: 'orders', roles: 'roles' };
    const totalOf = async ([list, service]) => [list, (await admin(service, `GET /${list}`)).body.total];
    return Object.fromEntries(await Promise.all(Object.entries(lists).map(totalOf)));
  }

  beforeAll(async () => {
    bundles = await prepareBundles('sqlite');
    await Promise.all(names.map(async (name) => (running[name] = await bundles.start(name))));
  });
  afterAll(() => bundles?.remove());

  it('explains itself, and names what is wrong before it writes anything', async () => {
    const silent = `http://127.0.0.1:${await freePort()}`;
    const cases = [
      [['--help'], { ADMIN_PASSWORD: undefined }, 0, '--size N'],
      [['--size', '1.5'], {}, 1, '--size must be a whole number from 1 to 1000000'],
      [[], { ADMIN_PASSWORD: undefined }, 1, 'ADMIN_PASSWORD is not set'],
      [[], { ADMIN_PASSWORD: 'not the password' }, 1, 'The password of admin (ADMIN_PASSWORD) is wrong'],
      [[], { ROLES_URL: silent }, 1, `${silent}/health/ready got no answer`],
    ];
    const outcomes = await Promise.all(cases.map(([args, changes]) => outcomeOf(seed(args, changes))));
    expect(outcomes).toEqual(cases.map(([, , status, text]: any) => [status, expect.stringContaining(text)]));
    expect(await totals()).toEqual({ users: 1, groups: 0, products: 0, orders: 0, roles: 1 });
  });

  it('loads the samples, and adds nothing the second time', async () => {
    const expected = { users: 15, groups: 5, products: 40, orders: 42, roles: 4 };
    expect(await outcomeOf(seed(['--size', '14']))).toEqual([
      0,
      expect.stringMatching(/14 of 14 users.*orders: 42 created, 0 already/s),
    ]);
    expect(await totals()).toEqual(expected);
    expect(await outcomeOf(seed(['--size', '14']))).toEqual([
      0,
      expect.stringContaining('orders: 0 created, 42 already'),
    ]);
    expect(await totals()).toEqual(expected);

    const user = await signIn('sample-000010', 'the sample password');
    const { body } = await user('users', 'GET /users/me?include=orders,roles');
    expect(body).toMatchObject({ orderCount: 6, roles: [{ name: 'Sample warehouse' }], address: {}, group: {} });
    expect(new Set(body.orders.map(({ status }) => status)).size).toBeGreaterThan(1);
  });

  it('grows the samples, through an outage after which its token is refused', async () => {
    const program = seed(['--size', '105']);
    await vi.waitFor(() => expect(program.output).toContain('0 of 105'), { timeout: 90_000 });
    for (const name of names) running[name].child.kill('SIGKILL');
    await Promise.all(names.map((name) => running[name].exited));
    const newKey = { SIGNING_KEY: pemOf(newSigningKey()) };
    const [users] = await Promise.all(names.map((name) => bundles.start(name, newKey)));

    expect(await outcomeOf(program)).toEqual([0, expect.stringContaining('105 of 105')]);
    // A refresh that comes before the roles service is back gets 503, and is repeated.
    const refreshes = () => users.output.match(/"path":"\/sessions\/refresh","status":(?!503)\d+/g);
    await vi.waitFor(() => expect(refreshes()).toHaveLength(1), patience);
    expect(await totals()).toMatchObject({ users: 106, orders: 315 });
  });
});
