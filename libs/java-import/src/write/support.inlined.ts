import { readFileSync } from 'node:fs';

// The modules of ../support are copied to the output. They are kept as source so that they are type-checked.
function sourceOf(name: string): string {
  return readFileSync(new URL(`../support/${name}.ts`, import.meta.url), 'utf8');
}

export const examples = sourceOf('examples');
export const methods = sourceOf('methods');
export const tables = sourceOf('tables');
export const types = sourceOf('types');
