import { readFile } from 'node:fs/promises';
import type { Plugin } from 'esbuild';
import ts from 'typescript';

/**
 * A bundler renames classes whose names clash, and the mapper reads those names. esbuild's `keepNames` would also
 * redefine the name of every closure each time one is made, on hot paths too, so this pins the names of classes only.
 */
export const keepClassNames: Plugin = {
  name: 'keep-class-names',
  setup(build) {
    build.onLoad({ filter: /\.ts$/ }, async ({ path }) => ({
      contents: pinClassNames(await readFile(path, 'utf8')),
      loader: 'ts',
    }));
  },
};

function pinClassNames(source: string): string {
  if (!/\bclass\s/.test(source)) return source;
  let pinned = '';
  let copied = 0;
  const visit = (node: ts.Node): void => {
    if (ts.isClassLike(node) && node.name !== undefined) {
      pinned += source.slice(copied, node.members.pos);
      pinned += `static { Object.defineProperty(this, 'name', { value: '${node.name.text}' }); }`;
      copied = node.members.pos;
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile('source.ts', source, ts.ScriptTarget.Latest));
  return pinned + source.slice(copied);
}
