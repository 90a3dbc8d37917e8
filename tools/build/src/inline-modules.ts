import { pathToFileURL } from 'node:url';
import type { Plugin } from 'esbuild';

/**
 * Runs each `*.inlined.ts` module now, and bundles the strings that it exports in its place. What the module reads
 * and imports is then not needed at run time.
 */
export const inlineModules: Plugin = {
  name: 'inline-modules',
  setup(build) {
    build.onLoad({ filter: /\.inlined\.ts$/ }, async ({ path }) => {
      const exported = Object.entries((await import(pathToFileURL(path).href)) as Record<string, unknown>);
      const lines = exported.map(([name, value]) => {
        if (typeof value !== 'string') throw new Error(`${path} can export only strings, and ${name} is not one.`);
        return `export const ${name} = ${JSON.stringify(value)};`;
      });
      return { contents: lines.join('\n'), loader: 'js' };
    });
  },
};
