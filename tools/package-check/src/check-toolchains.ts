import assert from 'node:assert/strict';
import { join } from 'node:path';
import { build, type BuildOptions } from 'esbuild';
import { ROOT, type Check, type Consumer } from './consumer.js';

const NO_REQUIRE_OF_ESM = '--no-experimental-require-module';

// The last NestJS that is CommonJS, which is all that Jest can load on Node 20. The workspace's tests run the newest.
const NEST_AND_JEST = [
  ...['common', 'core', 'testing'].map((name) => `@nestjs/${name}@11`),
  ...['reflect-metadata@0.2', 'rxjs@7', 'jest@30', '@types/jest@30', 'ts-jest@29', 'typescript@5'],
];

function node(consumer: Consumer, ...args: string[]): Promise<string> {
  return consumer.run(process.execPath, ...args);
}

async function runBundle(consumer: Consumer, entry: string, outfile: string, options?: BuildOptions): Promise<void> {
  const { warnings } = await build({
    absWorkingDir: consumer.folder,
    entryPoints: [entry],
    bundle: true,
    platform: 'node',
    outfile,
    logLevel: 'silent',
    ...options,
  });
  assert.deepEqual(warnings, []);
  await node(consumer, outfile);
}

async function checkBundles(consumer: Consumer): Promise<void> {
  await runBundle(consumer, 'bundled/drivers.mjs', 'out/drivers.js');
  await runBundle(consumer, 'bundled/drivers.mjs', 'out/minified.js', { minify: true });
  await runBundle(consumer, 'bundled/render.mjs', 'out/render.mjs', { format: 'esm' });
}

async function checkDecorators(consumer: Consumer): Promise<void> {
  const tsc = [join(ROOT, 'node_modules/typescript/bin/tsc'), 'decorators.mts', '--outDir', 'out', '--strict'];
  const target = ['--module', 'nodenext', '--target', 'es2022', '--types', 'node', '--skipLibCheck'];
  for (const flags of [[], ['--experimentalDecorators', '--emitDecoratorMetadata']]) {
    await node(consumer, ...tsc, ...target, ...flags);
    await node(consumer, 'out/decorators.mjs');
  }
}

async function checkNestAndJest(consumer: Consumer): Promise<void> {
  await consumer.install(...NEST_AND_JEST);
  await consumer.run(consumer.bin('jest'), '--config', 'nest/jest.config.json', '--runInBand');
}

/** They need Node's types, which `checkTypes` installs. */
export const TOOLCHAIN_CHECKS: Record<string, Check> = {
  'CommonJS alone': (consumer) => node(consumer, NO_REQUIRE_OF_ESM, 'require.cjs'),
  'two copies': (consumer) => node(consumer, NO_REQUIRE_OF_ESM, 'two-copies.mjs'),
  'esbuild bundles': checkBundles,
  'both kinds of decorator': checkDecorators,
  'node:test': (consumer) => node(consumer, '--test', 'runners/node.mjs'),
  vitest: (consumer) => node(consumer, join(ROOT, 'node_modules/vitest/vitest.mjs'), 'run', '--globals', 'runners'),
  'NestJS and Jest': checkNestAndJest,
};
