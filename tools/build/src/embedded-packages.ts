import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Plugin } from 'esbuild';
import { fromRoot } from './workspace.js';

/**
 * tinyglobby and what it imports are copied into the library. As published, fdir calls `createRequire(import.meta.url)`
 * on loading, which throws in a user's CommonJS bundle.
 */
export const EMBEDDED_PACKAGES = ['tinyglobby', 'fdir', 'picomatch'];

/** fdir uses its `require` only to try for picomatch, which tinyglobby imports for itself. */
export const dropFdirRequire: Plugin = {
  name: 'drop-fdir-require',
  setup(build) {
    build.onLoad({ filter: /node_modules[\\/]fdir[\\/].*\.mjs$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8')).replace('createRequire(import.meta.url)', 'undefined'),
    }));
  },
};

export async function writeLicences(outdir: string): Promise<void> {
  const texts = EMBEDDED_PACKAGES.map(
    async (name) => `${name}\n\n${await readFile(fromRoot('node_modules', name, 'LICENSE'), 'utf8')}`,
  );
  await writeFile(join(outdir, 'LICENSES.txt'), (await Promise.all(texts)).join('\n\n'));
}
