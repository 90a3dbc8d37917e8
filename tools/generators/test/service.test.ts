import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { freePort } from '@tybatis/local-servers';
import { standInPeers, tokenFor } from '@tybatis/service-kit/testing';
import { scratchFolder } from '@tybatis/testing';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';

const root = join(import.meta.dirname, '../../..');

describe('a generated service', { timeout: 180_000 }, () => {
  const workspace = scratchFolder();
  const inCopy = (...path) => join(workspace.path, ...path);
  // An outer nx would otherwise keep this one in the real workspace.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('NX_')));
  const run = (command, ...args) => promisify(execFile)(command, args, { cwd: workspace.path, env });
  const generate = (...args) => run('npm', 'run', 'new:service', '--', ...args);

  beforeAll(async () => {
    const parts = readdirSync(root).filter((name) =>
      /^(apps|libs|tools|infra|docs|\.github|\.\w+(ignore|rc))$|\.(json|ts)$/.test(name),
    );
    const filter = (path) => !['node_modules', '.env'].includes(basename(path));
    for (const name of parts) cpSync(join(root, name), inCopy(name), { recursive: true, filter });
    symlinkSync(join(root, 'node_modules'), inCopy('node_modules'));
    await generate('sample', '--port=3999');
  });
  afterAll(() => workspace.remove());

  it('is built, starts and answers', async () => {
    await run(process.execPath, '--import', 'tsx', 'tools/build/src/main.ts', 'sample');
    const [peers, port] = [await standInPeers(), await freePort()];
    const variables = { ...peers.variables, SAMPLE_PORT: port, SAMPLE_DATABASE_URL: `sqlite:${inCopy('sample.db')}` };
    const service = spawn(process.execPath, [inCopy('dist/apps/sample/main.js')], { env: variables, stdio: 'ignore' });
    const exited = once(service, 'exit');
    onTestFinished(async () => {
      service.kill();
      await Promise.all([exited, peers.close()]);
    });
    const headers = { authorization: `Bearer ${await tokenFor(7)}`, 'content-type': 'application/json' };
    const call = (path, options = {}) => fetch(`http://127.0.0.1:${port}${path}`, { headers, ...options });

    await vi.waitFor(async () => expect((await call('/health/ready')).status).toBe(200), { timeout: 60_000 });
    expect((await call('/items', { method: 'POST', body: '{"name":"first"}' })).status).toBe(201);
    expect(await (await call('/items')).json()).toMatchObject({ items: [{ id: 1, name: 'first' }], total: 1 });
  });

  it('passes its own tests, and those of the deployment files', async () => {
    const files = ['apps/sample/test/items.test.ts', 'tools/e2e/test/infra/files.test.ts'];
    const { stdout } = await run(
      process.execPath,
      'node_modules/vitest/vitest.mjs',
      'run',
      '--reporter=verbose',
      ...files,
    );
    expect(stdout).toMatch(/keeps an item/);
    expect(stdout).toMatch(/the compose file for sample/);
  });

  it('has the types that its mappers give', async () => {
    env.SAMPLE_DATABASE_URL = `sqlite:${inCopy('types.db')}`;
    const tybatis = (...args) =>
      run(
        process.execPath,
        '--import',
        'tsx',
        'libs/cli/src/main.ts',
        ...args,
        '--config',
        'apps/sample/tybatis.config.ts',
      );
    await tybatis('migrate');
    await expect(tybatis('types', '--check')).resolves.toMatchObject({ stderr: '' });
  });

  it.each([
    [['sample'], 'is taken'],
    [['../up'], 'lower-case letters or digits'],
    [['other', '--port=3001'], 'and none of 3001'],
  ])('is refused as %j, and nothing is written', async (args, reason) => {
    const list = () => readFileSync(inCopy('libs/contracts/src/services.json'), 'utf8');
    const before = list();
    const { stdout, stderr } = await generate(...args).catch((error) => error);
    expect(stdout + stderr).toContain(reason);
    expect([list(), existsSync(inCopy('apps/other'))]).toEqual([before, false]);
  });
});
