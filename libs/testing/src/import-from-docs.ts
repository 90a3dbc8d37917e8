import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './scratch-folder.js';

const root = join(import.meta.dirname, '../../..');

/** Imports the code block marked `file=NAME` from a page of the docs. It can import the page's other files. */
export async function importFromDocs(page: string, name: string): Promise<unknown> {
  const blocks = readFileSync(join(root, 'docs', page), 'utf8').matchAll(/^```ts file=(\S+)\n([^]*?)^```$/gm);
  const folder = scratchFolder(Object.fromEntries(Array.from(blocks, ([, file = '', code = '']) => [file, code])));
  try {
    symlinkSync(join(root, 'node_modules'), join(folder.path, 'node_modules'));
    return await import(join(folder.path, name));
  } finally {
    folder.remove();
  }
}
