// Installs the package as a user would, and tries it. Arguments: `pack` (the working tree), `git` (HEAD), or both.
import { mkdir, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { run } from '@tybatis/local-servers';
import { scratchFolder } from '@tybatis/testing';
import { checkServicesCommand, checkTybatisCommand } from './check-commands.js';
import { checkDependencies, checkSize } from './check-dependencies.js';
import { TOOLCHAIN_CHECKS } from './check-toolchains.js';
import { checkTypes } from './check-types.js';
import { Consumer, ROOT, type Check } from './consumer.js';

async function packedTarball(workFolder: string): Promise<string> {
  const folder = join(workFolder, 'tarball');
  await mkdir(folder);
  await run('npm', ['pack', '--pack-destination', folder], { cwd: ROOT });
  return join(folder, ...(await readdir(folder)));
}

async function gitUrl(): Promise<string> {
  const head = await run('git', ['rev-parse', 'HEAD'], { cwd: ROOT });
  return `git+${pathToFileURL(ROOT).href}#${head.trim()}`;
}

const SOURCES = new Map([
  ['pack', packedTarball],
  ['git', gitUrl],
]);

// The types come last, because they install Fastify.
const CHECKS: Record<string, Check> = {
  'no Fastify, NestJS, nx or test dependency': checkDependencies,
  size: async (consumer) => console.log(`        ${await checkSize(consumer)}`),
  import: (consumer) => consumer.run(process.execPath, 'import.mjs'),
  require: (consumer) => consumer.run(process.execPath, 'require.cjs'),
  'the tybatis command': checkTybatisCommand,
  'the tybatis-services command': checkServicesCommand,
  types: checkTypes,
};

async function passes(title: string, step: () => Promise<unknown>): Promise<boolean> {
  try {
    await step();
    console.log(`ok      ${title}`);
    return true;
  } catch (error) {
    console.log(`FAILED  ${title}\n${String(error)}\n`);
    process.exitCode = 1;
    return false;
  }
}

async function checkSource(source: string, workFolder: string): Promise<void> {
  const consumer = await Consumer.create(join(workFolder, 'consumer'));
  const isInstalled = await passes(`${source}: install`, async () => {
    const specOf = SOURCES.get(source);
    if (specOf === undefined) throw new Error(`The sources are ${[...SOURCES.keys()].join(' and ')}.`);
    await consumer.install(await specOf(workFolder));
  });
  if (!isInstalled) return;
  // Both sources give the same files, so the slow checks run once.
  const checks = source === 'pack' ? { ...CHECKS, ...TOOLCHAIN_CHECKS } : CHECKS;
  for (const [title, check] of Object.entries(checks)) await passes(`${source}: ${title}`, () => check(consumer));
}

for (const source of process.argv.length > 2 ? process.argv.slice(2) : SOURCES.keys()) {
  const workFolder = scratchFolder();
  await checkSource(source, workFolder.path).finally(() => workFolder.remove());
}
