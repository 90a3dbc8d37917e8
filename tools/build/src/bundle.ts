import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build, type BuildOptions } from 'esbuild';
import { writeCommonJs } from './commonjs.js';
import { copyJavaParser, dropFdirRequire, EMBEDDED_PACKAGES, writeLicences } from './embedded-packages.js';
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
  plugins: [dropFdirRequire, inlineModules, keepClassNames],
};

// Bundled CommonJS packages expect these.
const COMMONJS_GLOBALS = `import { createRequire as __createRequire } from 'node:module';
var require = __createRequire(import.meta.url), __filename = import.meta.filename, __dirname = import.meta.dirname;`;

const manifest = readJson('package.json') as Record<'dependencies' | 'peerDependencies', object>;

/** The package's entry points and its command. They share chunks, so a process holds one copy of the mapper. */
export async function bundleLibrary(outdir: string): Promise<void> {
  const { metafile } = await build({
    ...COMMON,
    entryPoints: { ...PUBLIC_ENTRIES, cli: 'libs/cli/src/main.ts' },
    outdir,
    external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
    // Its build for Node is CommonJS, which an ES module cannot embed.
    alias: { yaml: './node_modules/yaml/browser/index.js' },
    metafile: true,
  });
  const stray = Object.keys(metafile.inputs).find(
    (input) =>
      input.includes('node_modules/') && !EMBEDDED_PACKAGES.some((name) => input.includes(`node_modules/${name}/`)),
  );
  if (stray !== undefined) throw new Error(`The library imports ${stray}, which is not among its dependencies.`);
  await copyJavaParser(outdir);
  await writeLicences(outdir);
  await writeCommonJs(outdir, Object.keys(PUBLIC_ENTRIES), metafile);
}

/**
 * The services as the package holds them, each as NAME/service.js. They share their code, and use the package and its
 * dependencies where those are installed, which takes a fraction of the room of a bundle for each.
 */
export async function bundleServices(names: readonly string[], outdir: string): Promise<void> {
  await build({
    ...COMMON,
    entryPoints: Object.fromEntries(names.map((name) => [`${name}/service`, `apps/${name}/src/main.ts`])),
    outdir,
    // Swagger UI looks for its files in ../static from its own code.
    chunkNames: 'shared/[name]-[hash]',
    external: ['tybatis', ...Object.keys(manifest.dependencies)],
    banner: { js: COMMONJS_GLOBALS },
    minifyWhitespace: true,
    lineLimit: 200,
  });
}

/** A program as NAME.js, in a folder that runs anywhere with no node_modules. Only SQLite's native module is left out. */
export async function bundleProgram(entry: string, outdir: string, name = 'main'): Promise<void> {
  await build({
    ...COMMON,
    entryPoints: { [name]: entry },
    outdir,
    external: ['libsql'],
    banner: { js: COMMONJS_GLOBALS },
  });
  await writeFile(join(outdir, 'package.json'), '{ "type": "module" }\n');
}
