import { createHash } from 'node:crypto';
import { existsSync, realpathSync } from 'node:fs';
import { cp, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { cachedFolder } from './cached-folder.js';
import { run } from './run.js';
import { findExecutable, searchPath, type Program } from './sources/programs.js';

/** The first arguments of the server and its installer: they keep it from the system's configuration. */
export function isolationArgs(program: Program): string[] {
  // The server refuses to run as root unless it is told to.
  const user = process.getuid?.() === 0 ? ['--user=root'] : [];
  return ['--no-defaults', `--basedir=${baseFolder(program)}`, ...user];
}

/** Gives `folder` the system tables unless it exists. They are copied from a template, which is made once. */
export async function createDataFolder(program: Program, folder: string): Promise<void> {
  if (existsSync(folder)) return;
  const version = await run(program.path, ['--no-defaults', '--version'], { env: program.env });
  const template = await cachedFolder(
    `template-${createHash('sha256').update(version).digest('hex').slice(0, 12)}`,
    (draft, workFolder) => {
      const args = [...isolationArgs(program), `--datadir=${draft}`, `--tmpdir=${workFolder}`];
      return version.includes('MariaDB') ? installMariaDb(program, args) : installMySql(program, args, draft);
    },
  );
  const partial = `${folder}.partial`;
  await cp(template, partial, { recursive: true });
  await rename(partial, folder);
}

async function installMariaDb(program: Program, args: readonly string[]): Promise<void> {
  const folders = [...['bin', 'scripts'].map((name) => join(baseFolder(program), name)), ...searchPath()];
  const installer = findExecutable(['mariadb-install-db', 'mysql_install_db'], folders);
  if (installer === undefined) throw new Error(`${program.path} came without mariadb-install-db. Install it too.`);
  const settings = [
    '--auth-root-authentication-method=normal',
    '--skip-test-db',
    '--skip-name-resolve',
    '--innodb-log-file-size=16M',
  ];
  await run(installer, [...args, ...settings], { env: program.env });
}

async function installMySql(program: Program, args: readonly string[], folder: string): Promise<void> {
  await run(program.path, [...args, '--initialize-insecure'], { env: program.env });
  // It holds the server's identity, which copies must not share.
  await rm(join(folder, 'auto.cnf'), { force: true });
}

function baseFolder(program: Program): string {
  return dirname(dirname(realpathSync(program.path)));
}
