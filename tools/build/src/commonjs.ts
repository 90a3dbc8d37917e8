import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { transform, type Metafile } from 'esbuild';

/**
 * Writes the entry points and their chunks again as CommonJS, in `cjs`, for loaders that cannot require an ES module,
 * such as Jest's. esbuild shares chunks only between ES modules, so each of those files is converted by itself.
 */
export async function writeCommonJs(outdir: string, entries: readonly string[], { outputs }: Metafile): Promise<void> {
  const importsOf = new Map(Object.entries(outputs).map(([path, { imports }]) => [basename(path), imports]));
  const folder = join(outdir, 'cjs');
  await mkdir(folder);
  await writeFile(join(folder, 'package.json'), '{ "type": "commonjs" }\n');
  const files = new Set(entries.map((entry) => `${entry}.js`));
  // The loop also visits what is added while it runs.
  for (const file of files) {
    for (const { path, external } of importsOf.get(file) ?? []) if (!external) files.add(basename(path));
    const { code, warnings } = await transform(await readFile(join(outdir, file), 'utf8'), {
      format: 'cjs',
      platform: 'node',
      // Jest has no import() without a flag.
      supported: { 'dynamic-import': false },
      // As Node does: the default import of a CommonJS package is all that it exports.
      sourcefile: `${file}.mjs`,
      banner: "'use strict';",
    });
    if (warnings[0]) throw new Error(`${file} cannot be CommonJS: ${warnings[0].text}`);
    await writeFile(join(folder, file), code);
  }
}
