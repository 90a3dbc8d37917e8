import { existsSync } from 'node:fs';
import { access, constants, lstat, mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';

/**
 * The named folder in the user's cache, made by `fill` if it is not there. It appears whole or not at all,
 * so processes that make it at the same time need no lock: the first to finish wins.
 */
export async function cachedFolder(
  name: string,
  fill: (folder: string, workFolder: string) => Promise<void>,
): Promise<string> {
  const root = await cacheRoot();
  const folder = join(root, name);
  if (existsSync(folder)) return folder;

  const workFolder = await mkdtemp(join(root, 'partial-'));
  try {
    const draft = join(workFolder, 'draft');
    await mkdir(draft);
    await fill(draft, workFolder);
    await rename(draft, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    await rm(workFolder, { recursive: true, force: true });
  }
  return folder;
}

/** Where `cachedFolder` keeps the named folder, whether or not it is there yet. */
export async function cachePath(name: string): Promise<string> {
  return join(await cacheRoot(), name);
}

async function cacheRoot(): Promise<string> {
  try {
    const root = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'tybatis');
    await mkdir(root, { recursive: true, mode: 0o700 });
    await access(root, constants.W_OK);
    return root;
  } catch {
    return cacheRootWithoutHome();
  }
}

async function cacheRootWithoutHome(): Promise<string> {
  const uid = process.getuid?.() ?? 0;
  const root = join(tmpdir(), `tybatis-cache-${uid}`);
  await mkdir(root, { recursive: true, mode: 0o700 });
  // Programs are run from here, and anyone can create a name in the temporary folder.
  const stats = await lstat(root);
  if (!stats.isDirectory() || stats.uid !== uid) {
    throw new Error(`${root} belongs to another user. Set XDG_CACHE_HOME to a folder of your own.`);
  }
  return root;
}
