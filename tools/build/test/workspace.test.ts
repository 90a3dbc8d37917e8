import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { promisify } from 'node:util';
import { serviceNames } from '@tybatis/contracts/services';
import { ESLint } from 'eslint';
import { beforeAll, describe, expect, it } from 'vitest';

async function nx(...args) {
  const { stdout } = await promisify(execFile)('npx', ['nx', ...args, '--json']);
  return JSON.parse(stdout);
}

const allApps = serviceNames.toSorted();

it('the list of services names every app', () => {
  expect(readdirSync('apps').sort()).toEqual(allApps);
});

describe('nx affected', () => {
  it.each([
    ['apps/roles/src/main.ts', ['roles']],
    ['libs/mapper/src/index.ts', allApps],
    ['tools/build/src/bundle.ts', allApps],
    ['libs/contracts/src/services.json', allApps],
    ['docs/monitoring.md', []],
  ])('a change in %s affects the apps %j', async (file, apps) => {
    const affected = await nx('show', 'projects', '--affected', `--files=${file}`, '--type=app');
    expect(affected.sort()).toEqual(apps);
  });
});

it.each(['.dockerignore', '.github/workflows/ci.yaml', 'infra/Dockerfile'])(
  'a change to %s runs the image job',
  async (file) => {
    expect(await nx('show', 'projects', '--affected', `--files=${file}`, '--projects=e2e')).toEqual(['e2e']);
  },
);

describe('module boundaries', () => {
  const eslint = new ESLint({
    ruleFilter: ({ ruleId }) => ['@nx/enforce-module-boundaries', 'no-restricted-imports'].includes(ruleId),
    overrideConfig: { languageOptions: { parserOptions: { project: false } } },
  });

  // The rule passes everything until nx has stored its project graph.
  beforeAll(() => nx('show', 'projects'));

  async function faultsOf(filePath, imported) {
    const [{ messages }] = await eslint.lintText(`import { a } from '${imported}';`, { filePath });
    return messages.map(({ ruleId }) => ruleId);
  }

  it.each([
    ['apps/users/src/main.ts', '../../roles/src/main.js'],
    ['apps/users/test/a.test.ts', '../../roles/src/main.js'],
    ['libs/service-kit/src/index.ts', '../../../apps/users/src/main.js'],
    ['libs/mapper/src/index.ts', 'tybatis/mysql'],
    ['libs/contracts/src/index.ts', '@tybatis/service-kit'],
    ['libs/mapper/src/index.ts', 'mysql2/promise'],
    ['libs/mysql/src/index.ts', '../../mapper/src/index.js'],
    ['libs/fastify/src/index.ts', '@tybatis/service-kit'],
    ['apps/users/src/main.ts', '@tybatis/testing'],
  ])('%s may not import %s', async (file, imported) => {
    expect(await faultsOf(file, imported)).toEqual(['@nx/enforce-module-boundaries']);
  });

  it.each([
    ['libs/mapper/src/sql/tokenize.ts', '../driver/driver.js'],
    ['libs/mapper/src/model/values/bind-value.ts', '../../render/frame.js'],
    ['libs/mapper/src/factory/registry.ts', '../index.js'],
  ])('%s may not import %s, which is above it', async (file, imported) => {
    expect(await faultsOf(file, imported)).toEqual(['no-restricted-imports']);
  });

  it("an app may not import the mapper's private parts", async () => {
    expect(await faultsOf('apps/users/src/main.ts', '@tybatis/mapper/tooling')).toEqual(['no-restricted-imports']);
  });

  it.each(['mysql', 'sqlite', 'redis-cache'])('libs/%s may use only what an outside package can', async (name) => {
    expect(await faultsOf(`libs/${name}/src/index.ts`, '@tybatis/mapper/tooling')).toEqual(['no-restricted-imports']);
  });

  it.each([
    ['apps/users/src/main.ts', 'tybatis/mysql'],
    ['libs/mysql/src/index.ts', 'tybatis/extend'],
    ['libs/mapper/test/a.test.ts', 'tybatis/mysql'],
    ['libs/mapper/src/index.ts', './base/codes.js'],
  ])('%s may import %s', async (file, imported) => {
    expect(await faultsOf(file, imported)).toEqual([]);
  });
});
