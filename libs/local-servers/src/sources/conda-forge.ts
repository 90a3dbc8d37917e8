import { join } from 'node:path';
import { cachedFolder, cachePath } from '../cached-folder.js';
import { run } from '../run.js';
import { findExecutable, searchPath, type Program } from './programs.js';
import type { WantedServer } from './wanted-server.js';

const INSTALL_TIMEOUT_MS = 900_000;

/** Has micromamba install conda-forge's packages into the user's cache. Once they are there, it is not needed. */
export async function condaProgram({ programs, condaPackages }: WantedServer): Promise<Program | undefined> {
  if (condaPackages === undefined) return undefined;
  const name = ['conda', ...condaPackages, process.arch].join('-').replaceAll('=', '-');
  const prefix = join(await cachePath(name), 'prefix');
  const find = (): string | undefined => findExecutable(programs, [join(prefix, 'bin')]);

  if (find() === undefined) {
    const micromamba = findExecutable(['micromamba'], searchPath());
    if (micromamba === undefined) return undefined;
    await cachedFolder(name, async (draft, workFolder) => {
      console.error(`Installing ${condaPackages.join(' and ')} from conda-forge into ${prefix}. This happens once.`);
      // The draft is renamed afterwards, so the paths written into the packages must be the final ones.
      const places = ['--root-prefix', workFolder, '--prefix', join(draft, 'prefix'), '--relocate-prefix', prefix];
      const channel = ['--override-channels', '--channel', 'conda-forge'];
      await run(micromamba, ['create', '--yes', '--quiet', ...places, ...channel, ...condaPackages], {
        timeout: INSTALL_TIMEOUT_MS,
      });
    });
  }

  const path = find();
  if (path === undefined)
    throw new Error(`${await cachePath(name)} holds no ${programs.join(' or ')}. Remove it and try again.`);
  return { path, env: process.env };
}
