import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { scratchDatabase, startTestServer } from '@tybatis/testing';

const root = resolve(import.meta.dirname, '../../..');
const { values } = parseArgs({ options: { write: { type: 'boolean', default: false } } });
const steps = [['migrate'], ['check', '--strict'], values.write ? ['types'] : ['types', '--check']];

/** From source, so that it needs no build, and shares one copy of the library with the apps' modules. */
function tybatis(app: string, args: readonly string[], urls: Readonly<Record<string, string>>): boolean {
  const command = ['--import', 'tsx', 'libs/cli/src/main.ts', ...args, '--config', `apps/${app}/tybatis.config.ts`];
  const env = { ...process.env, ...urls, TYBATIS_URL: '' };
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd: root, env, encoding: 'utf8' });
  if (status !== 0 || args[0] !== 'migrate')
    process.stdout.write(`${app}: tybatis ${args.join(' ')}\n${stdout}${stderr}`);
  return status === 0;
}

async function checkApp(app: string, serverUrl: string): Promise<boolean> {
  const urls: Record<string, string> = {};
  const names = readdirSync(join(root, 'apps', app, 'migrations'));
  const databases = await Promise.all(names.map(() => scratchDatabase('', serverUrl)));
  try {
    for (const [index, name] of names.entries())
      urls[`${name.toUpperCase()}_DATABASE_URL`] = databases[index]?.url ?? '';
    return steps.map((args) => tybatis(app, args, urls)).every(Boolean);
  } finally {
    await Promise.all(databases.map((database) => database.drop()));
  }
}

const server = await startTestServer();
try {
  for (const app of readdirSync(join(root, 'apps'))) {
    if (!(await checkApp(app, server.url))) process.exitCode = 1;
  }
  if (process.exitCode) console.error('\nTo write types that are out of date: npm run check:mappers -- --write');
} finally {
  await server.stop();
}
