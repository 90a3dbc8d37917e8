import { createHash } from 'node:crypto';
import { existsSync, realpathSync } from 'node:fs';
import { cp, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { cachedFolder } from './cached-folder.js';
import type { Flavor } from './mysql-flavors.js';
import { run } from './run.js';
import { dockerCommand, type Image } from './sources/docker.js';
import { findExecutable, searchPath, versionOf, type Program } from './sources/programs.js';

/** The first arguments of the server and its installer: they keep it from the system's configuration. */
export function isolationArgs(program: Program): string[] {
  // The server refuses to run as root unless it is told to.
  const user = process.getuid?.() === 0 ? ['--user=root'] : [];
  return ['--no-defaults', `--basedir=${baseFolder(program)}`, ...user];
}

/** Which server made the data that is kept in `dataDir`, if there is any. Neither can open the other's. */
export function flavorOfData(dataDir: string): Flavor | undefined {
  const folder = dataFolder(dataDir);
  if (!existsSync(join(folder, 'mysql'))) return undefined;
  return existsSync(join(folder, 'aria_log_control')) ? 'mariadb' : 'mysql';
}

export function dataFolder(dataDir: string): string {
  return join(dataDir, 'data');
}

/** Makes the system tables unless they exist. They appear whole or not at all. */
export async function createDataFolder(flavor: Flavor, server: Program | Image, dataDir: string): Promise<void> {
  const folder = dataFolder(dataDir);
  // MariaDB's image makes them as it starts.
  if (existsSync(folder) || ('image' in server && flavor === 'mariadb')) return;
  const partial = `${folder}.partial`;
  await rm(partial, { recursive: true, force: true });
  if ('image' in server) await installMySqlInDocker(server, dataDir, partial);
  else await cp(await template(flavor, server), partial, { recursive: true });
  await rename(partial, folder);
}

/** Making the system tables is slow, so each program does it once, and servers get copies. */
async function template(flavor: Flavor, program: Program): Promise<string> {
  const key = createHash('sha256')
    .update(await versionOf(program))
    .digest('hex');
  return cachedFolder(`template-${key.slice(0, 12)}`, (draft, workFolder) => {
    const args = [...isolationArgs(program), `--datadir=${draft}`, `--tmpdir=${workFolder}`];
    return flavor === 'mariadb' ? installMariaDb(program, args) : installMySql(program, args, draft);
  });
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
  await run(program.path, [...args, '--initialize-insecure', '--loose-innodb-redo-log-capacity=8M'], {
    env: program.env,
  });
  // It holds the server's identity, which copies must not share.
  await rm(join(folder, 'auto.cnf'), { force: true });
}

/** The image's own setup would run with the caller's arguments, and fail on one that locks root or needs a password. */
async function installMySqlInDocker(image: Image, dataDir: string, folder: string): Promise<void> {
  // Seen from the container, this machine is not localhost.
  const setupFile = join(dataDir, 'root.sql');
  await writeFile(setupFile, "create user root@'%';\ngrant all on *.* to root@'%' with grant option;\n");
  const { command, args } = dockerCommand(image, {
    dataDir,
    dockerArgs: ['--entrypoint=mysqld'],
    args: ['--no-defaults', '--initialize-insecure', `--datadir=${folder}`, `--init-file=${setupFile}`],
  });
  await run(command, args);
}

function baseFolder(program: Program): string {
  return dirname(dirname(realpathSync(program.path)));
}
