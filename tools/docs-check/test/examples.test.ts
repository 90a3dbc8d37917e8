import { execFile } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { scratchDatabase, scratchFolder, scratchPostgres, sharedRedisUrl } from '@tybatis/testing';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { pages as allPages, root, walkThroughs } from './pages.js';

const pages = allPages.filter((page) => !Object.values(walkThroughs).includes(page));

// A block with `file=` is a file of its page's folder. Any other `ts` block is a program, run unless `compile-only`.
const folderOf = (page) => page.path.replace(/\W/g, '-');
const nameOf = (block) => block.file ?? `line-${block.line}.ts`;
const isFile = (block) => block.file !== undefined || block.language === 'ts';

const compilerOptions = { strict: true, target: 'es2023', module: 'nodenext', types: ['node'], skipLibCheck: true };
const project = scratchFolder({
  'package.json': JSON.stringify({ type: 'module' }),
  'tsconfig.json': JSON.stringify({
    // NestJS needs these decorators, and the others work with either kind.
    compilerOptions: { ...compilerOptions, experimentalDecorators: true, lib: ['es2023', 'esnext.disposable'] },
  }),
  'node_modules/.keep': '',
  ...Object.fromEntries(
    pages.flatMap((page) =>
      page.blocks.filter(isFile).map((block) => [join(folderOf(page), nameOf(block)), block.code]),
    ),
  ),
});
afterAll(() => project.remove());

// The examples see the built package, as its users do.
symlinkSync(root, join(project.path, 'node_modules/tybatis'));
for (const name of [
  '@types',
  '@nestjs',
  '@opentelemetry',
  'fastify',
  'ioredis',
  'mysql2',
  'pino',
  'prom-client',
  'tsx',
]) {
  symlinkSync(join(root, 'node_modules', name), join(project.path, 'node_modules', name));
}

async function failureOf(args, options) {
  const run = promisify(execFile)(process.execPath, args, options);
  return run.then(
    () => '',
    (error) => `${error.message}\n${error.stdout}`,
  );
}

let compilerFaults;
beforeAll(async () => {
  compilerFaults = await failureOf([join(root, 'node_modules/typescript/bin/tsc')], { cwd: project.path });
});

test('the examples compile', () => expect(compilerFaults).toBe(''));

const programs = pages.flatMap((page) =>
  page.blocks
    .filter((block) => block.language === 'ts' && block.file === undefined && !block.isCompileOnly)
    .map((block) => [`${page.path}:${block.line}`, page, block]),
);

test.for(programs)('the example at %s runs', async ([, page, block]) => {
  const env = { ...process.env };
  for (const [variable, create] of Object.entries({ DATABASE_URL: scratchDatabase, POSTGRES_URL: scratchPostgres })) {
    if (!block.code.includes(variable)) continue;
    const database = await create();
    onTestFinished(() => database.drop());
    env[variable] = database.url;
  }
  if (block.code.includes('REDIS_URL')) env.REDIS_URL = await sharedRedisUrl();
  const cwd = join(project.path, folderOf(page));
  expect(await failureOf([nameOf(block).replace(/ts$/, 'js')], { cwd, env, timeout: 50_000 })).toBe('');
});
