import { copyFile, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Plugin } from 'esbuild';
import { fromRoot } from './workspace.js';

/**
 * tinyglobby and what it imports are copied into the library. As published, fdir calls `createRequire(import.meta.url)`
 * on loading, which throws in a user's CommonJS bundle. So are the parsers of `tybatis import`, of whose packages it
 * needs a small part. That of Java's grammar also has an install script, which users are spared.
 */
export const EMBEDDED_PACKAGES = ['tinyglobby', 'fdir', 'picomatch', 'web-tree-sitter', 'tree-sitter-java', 'yaml'];

/** fdir uses its `require` only to try for picomatch, which tinyglobby imports for itself. */
export const dropFdirRequire: Plugin = {
  name: 'drop-fdir-require',
  setup(build) {
    build.onLoad({ filter: /node_modules[\\/]fdir[\\/].*\.mjs$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8')).replace('createRequire(import.meta.url)', 'undefined'),
    }));
  },
};

/** The embedded script looks for these beside itself. */
export async function copyJavaParser(outdir: string): Promise<void> {
  for (const name of ['web-tree-sitter', 'tree-sitter-java'])
    await copyFile(fromRoot('node_modules', name, `${name}.wasm`), join(outdir, `${name}.wasm`));
}

export async function writeLicences(outdir: string): Promise<void> {
  const texts = EMBEDDED_PACKAGES.map(
    async (name) => `${name}\n\n${await readFile(fromRoot('node_modules', name, 'LICENSE'), 'utf8')}`,
  );
  await writeFile(join(outdir, 'LICENSES.txt'), (await Promise.all(texts)).join('\n\n'));
}
