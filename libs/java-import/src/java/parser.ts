import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Language, Parser } from 'web-tree-sitter';

/** The build puts the grammar beside the bundle. Run from source, it is in its own package. */
function grammarFile(): string {
  const shipped = fileURLToPath(new URL('tree-sitter-java.wasm', import.meta.url));
  if (existsSync(shipped)) return shipped;
  return createRequire(import.meta.url).resolve('tree-sitter-java/tree-sitter-java.wasm');
}

async function createParser(): Promise<Parser> {
  await Parser.init();
  return new Parser().setLanguage(await Language.load(grammarFile()));
}

let parser: Promise<Parser> | undefined;

export function javaParser(): Promise<Parser> {
  return (parser ??= createParser());
}
