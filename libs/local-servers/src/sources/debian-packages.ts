import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { cachedFolder } from '../cached-folder.js';
import { run } from '../run.js';
import { findExecutable, searchPath, type Program } from './programs.js';
import type { WantedServer } from './wanted-server.js';

const APT_TIMEOUT_MS = 300_000;

function hasApt(): boolean {
  return ['apt-get', 'dpkg-deb'].every((name) => findExecutable([name], searchPath()) !== undefined);
}

/** Unpacks the distribution's packages, and what they need that the system lacks, into the user's cache. */
export async function unpackedProgram(wanted: WantedServer): Promise<Program | undefined> {
  const { programs: names, debianPackages: packages } = wanted;
  if (packages === undefined || !hasApt()) return undefined;
  const release = await readFile('/etc/os-release', 'utf8');
  const key = createHash('sha256')
    .update([release, process.arch, ...packages].join())
    .digest('hex');
  const root = await cachedFolder(`packages-${key.slice(0, 12)}`, async (folder, workFolder) => {
    console.error(`Unpacking ${packages.join(' and ')} into your cache folder. This happens once.`);
    for (const archive of await download(packages, workFolder)) await run('dpkg-deb', ['-x', archive, folder]);
  });

  const path = findExecutable(names, [
    join(root, 'usr/sbin'),
    join(root, 'usr/bin'),
    ...(wanted.folders?.(root) ?? []),
  ]);
  if (path === undefined) throw new Error(`${root} holds no ${names.join(' or ')}. Remove it and try again.`);
  const libraries = [...(await libraryFolders(root)), process.env.LD_LIBRARY_PATH].filter(Boolean);
  return { path, root, env: { ...process.env, LD_LIBRARY_PATH: libraries.join(delimiter) } };
}

/** apt resolves the dependencies and checks the signatures, with all that it writes pointed at `workFolder`. */
async function download(packages: readonly string[], workFolder: string): Promise<string[]> {
  const lists = join(workFolder, 'lists');
  const archives = join(workFolder, 'archives');
  for (const folder of [lists, archives]) await mkdir(join(folder, 'partial'), { recursive: true });

  const config = join(workFolder, 'apt.conf');
  await writeFile(
    config,
    `Dir::State::Lists "${lists}";
Dir::Cache "${workFolder}";
Dir::Cache::Archives "${archives}";
Dir::Log "${workFolder}";
Debug::NoLocking "true";
Acquire::Languages "none";
Acquire::Retries "2";
// The system's hooks would change the system.
#clear APT::Update::Pre-Invoke;
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
#clear APT::Install::Pre-Invoke;
#clear APT::Install::Post-Invoke-Success;
`,
  );
  const apt = (...args: string[]): Promise<string> =>
    run('apt-get', ['--config-file', config, '-qq', ...args], { timeout: APT_TIMEOUT_MS });

  // One broken third-party source fails the update. If the distribution's own failed too, the download says so.
  const updateFailure = await apt('update').then(() => '', String);
  await apt('install', '--download-only', '--reinstall', '--no-install-recommends', ...packages).catch(
    (error: unknown) => {
      throw new Error(`${String(error)}\n${updateFailure}`.trim(), { cause: error });
    },
  );
  return (await readdir(archives)).filter((name) => name.endsWith('.deb')).map((name) => join(archives, name));
}

async function libraryFolders(root: string): Promise<string[]> {
  const bases = [join(root, 'usr/lib'), join(root, 'lib')].filter((folder) => existsSync(folder));
  const folders = [...bases];
  for (const base of bases) {
    for (const name of await readdir(base)) if (name.includes('-linux-')) folders.push(join(base, name));
  }
  return folders;
}
