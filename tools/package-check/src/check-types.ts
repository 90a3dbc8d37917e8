import assert from 'node:assert/strict';
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import ts from 'typescript';
import { devDependencies, type Consumer } from './consumer.js';

const NODE: ts.CompilerOptions = { module: ts.ModuleKind.NodeNext };
const NODE_16: ts.CompilerOptions = { module: ts.ModuleKind.Node16 };
const BUNDLER: ts.CompilerOptions = { module: ts.ModuleKind.Preserve };

/** First with no Fastify installed, which the other entry points must not need. */
export async function checkTypes(consumer: Consumer): Promise<void> {
  const { folder } = consumer;
  const install = (name: string): Promise<void> => consumer.install(`${name}@${devDependencies[name] ?? 'latest'}`);

  await install('@types/node');
  await copyFile(join(folder, 'library-types.mts'), join(folder, 'library-types.cts'));
  compile(folder, ['library-types.mts', 'library-types.cts'], NODE);
  compile(folder, ['library-types.cts'], NODE_16);
  compile(folder, ['library-types.mts'], BUNDLER);

  await install('fastify');
  compile(folder, ['fastify-types.mts'], NODE);
}

/** Checks the user's files and tybatis's declarations, but not those of other packages. */
function compile(folder: string, files: readonly string[], moduleOptions: ts.CompilerOptions): void {
  const options: ts.CompilerOptions = {
    ...moduleOptions,
    strict: true,
    declaration: true,
    noEmit: true,
    target: ts.ScriptTarget.ES2022,
    types: ['node'],
    typeRoots: [join(folder, 'node_modules/@types')],
  };
  const program = ts.createProgram(
    files.map((file) => join(folder, file)),
    options,
  );
  const diagnostics = program
    .getSourceFiles()
    .filter(({ fileName }) => !/node_modules\/(?!tybatis\/)/.test(fileName))
    .flatMap((file) => ts.getPreEmitDiagnostics(program, file));
  assert(diagnostics.length === 0, ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
}
