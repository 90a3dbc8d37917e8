import { lstatSync } from 'node:fs';
import { basename, join } from 'node:path';
import { TybatisError } from 'tybatis';
import { readHostProject } from '../init/host-project.js';
import { projectFiles, starterFiles, testStyles, type Starter } from '../init/starter-files.js';
import { findConfigFile } from '../project/config.js';
import { driverFor } from '../project/drivers.js';
import { printJson, type Terminal } from '../terminal.js';
import { createFiles } from '../write-file.js';

export interface InitOptions {
  readonly url?: string;
  readonly json?: boolean;
}

const defaultUrl = 'sqlite:app.db';

/** A password can stand before the host, or among the options. */
function mayHoldSecret(url: string): boolean {
  return /\/\/.*:.*@|\?/s.test(url);
}

function nextCommands({ packages, runner }: Starter): string[] {
  const { command, file, packages: forTests } = testStyles[runner];
  const tools = ['typescript', '@types/node', ...forTests].filter((name) => !packages.has(name));
  return [
    ...(packages.has('tybatis') ? [] : ['# Install tybatis in this folder, as its README says.']),
    ...(tools.length === 0 ? [] : [`npm install --save-dev ${tools.join(' ')}`]),
    'npx tybatis migrate',
    `${command} ${file}`,
  ];
}

/** Writes a small project that works, and leaves the database alone. */
export async function init(options: InitOptions, terminal: Terminal): Promise<boolean> {
  const { cwd, env } = terminal;
  const url = options.url ?? (env.TYBATIS_URL === '' ? undefined : env.TYBATIS_URL) ?? defaultUrl;
  const driver = driverFor(url);
  // Has the driver refuse a wrong URL now.
  await (await driver.open(url, undefined, true)).close();
  const starter = { ...(await readHostProject(cwd)), driver, url: mayHoldSecret(url) ? undefined : url };

  const exists = (path: string): boolean => lstatSync(join(cwd, path), { throwIfNoEntry: false }) !== undefined;
  const own = starterFiles(starter);
  const taken = [...new Set([basename(findConfigFile(cwd) ?? 'tybatis.config.json'), ...own.keys()])].filter(exists);
  if (taken.length > 0)
    throw new TybatisError('INVALID_ARGUMENT', `nothing was written, because these files exist: ${taken.join(', ')}`);
  const written = new Map([...own, ...[...projectFiles].filter(([path]) => !exists(path))]);
  await createFiles(cwd, written);

  const [files, next] = [[...written.keys()], nextCommands(starter)];
  const needsVariable = starter.url === undefined;
  if (options.json) {
    printJson(terminal, { ok: true, files, next, variables: needsVariable ? ['TYBATIS_URL'] : [] });
    return true;
  }
  const advice =
    'The URL is in no file, since it may hold a password. Put it in the environment variable TYBATIS_URL.\n';
  terminal.out(files.map((file) => `${file} is written.\n`).join(''));
  terminal.out(`\n${needsVariable ? advice : ''}Next:\n${next.map((command) => `  ${command}\n`).join('')}`);
  return true;
}
