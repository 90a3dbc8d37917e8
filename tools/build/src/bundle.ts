import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build, type BuildOptions } from 'esbuild';
import { inlineModules } from './inline-modules.js';
import { keepClassNames } from './keep-class-names.js';
import { fromRoot, PUBLIC_ENTRIES, readJson } from './workspace.js';

const COMMON: BuildOptions = {
  absWorkingDir: fromRoot(),
  tsconfig: fromRoot('tsconfig.base.json'),
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  logLevel: 'silent',
  plugins: [inlineModules, keepClassNames],
};

// Bundled CommonJS packages expect these.
const COMMONJS_GLOBALS = `import { createRequire as __createRequire } from 'node:module';
var require = __createRequire(import.meta.url), __filename = import.meta.filename, __dirname = import.meta.dirname;`;

/** The package's entry points and its command. They share chunks, so a process holds one copy of the mapper. */
export async function bundleLibrary(outdir: string): Promise<void> {
  const manifest = readJson('package.json') as Record<'dependencies' | 'peerDependencies', object>;
  const { metafile } = await build({
    ...COMMON,
    entryPoints: { ...PUBLIC_ENTRIES, cli: 'libs/cli/src/main.ts' },
    outdir,
    external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
    metafile: true,
  });
  const stray = Object.keys(metafile.inputs).find((input) => input.includes('node_modules/'));
  if (stray !== undefined) throw new Error(`The library imports ${stray}, which is not among its dependencies.`);
}

/** A program as main.js, in a folder that runs anywhere with no node_modules. Only SQLite's native module is left out. */
export async function bundleProgram(entry: string, outdir: string): Promise<void> {
  await build({
    ...COMMON,
    entryPoints: { main: entry },
    outdir,
    external: ['libsql'],
    banner: { js: COMMONJS_GLOBALS },
  });
  await writeFile(join(outdir, 'package.json'), '{ "type": "module" }\n');
}
