import { chown } from 'node:fs/promises';
import { join } from 'node:path';
import { run } from './run.js';
import type { ServerCommand } from './server-process.js';
import type { Program } from './sources/programs.js';

/** `nobody`, on Linux. */
const NOBODY = { uid: 65_534, gid: 65_534 };

/** Who runs a server that refuses to run as root. Undefined for this process's own user. */
export const serverAccount: ServerCommand['account'] = process.getuid?.() === 0 ? NOBODY : undefined;

export async function giveFolder(folder: string): Promise<void> {
  if (serverAccount) await chown(folder, serverAccount.uid, serverAccount.gid);
}

/** That account cannot enter root's cache, so a program there is copied into `dataDir`. */
export async function withinReach(program: Program, dataDir: string): Promise<Program> {
  const { root } = program;
  if (!serverAccount || root === undefined) return program;
  const copy = join(dataDir, 'programs');
  await run('cp', ['-aT', root, copy]);
  await giveFolder(copy);
  const env = { ...program.env, LD_LIBRARY_PATH: program.env.LD_LIBRARY_PATH?.replaceAll(root, copy) };
  return { path: program.path.replace(root, copy), env };
}
