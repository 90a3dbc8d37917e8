import { dirname, join, relative, sep } from 'node:path';
import ts from 'typescript';
import { fromRoot, PUBLIC_ENTRIES, readJson } from './workspace.js';

const OWN_IMPORT = /(?<=^(?:import|export) .*from ['"]|^declare module ['"]|import\(['"])@?tybatis[\w/-]*(?=['"])/gm;

/** Writes the declarations of the public entry points. Checking types is left to `npm run typecheck`. */
export function emitDeclarations(outDir: string): void {
  const { options } = ts.parseJsonConfigFileContent(readJson('tsconfig.base.json'), ts.sys, fromRoot());
  const program = ts.createProgram(
    Object.values(PUBLIC_ENTRIES).map((entry) => fromRoot(entry)),
    {
      ...options,
      configFilePath: fromRoot('tsconfig.base.json'),
      declaration: true,
      emitDeclarationOnly: true,
      noCheck: true,
      stripInternal: true,
      rootDir: fromRoot(),
      outDir,
    },
  );

  // The private aliases mean nothing in a user's project. The public names become paths too: the package.json written
  // below hides the package's own name from these files.
  function relativeTo(file: string, alias: string): string {
    const source = options.paths?.[alias]?.[0];
    if (source === undefined) return alias;
    return relative(dirname(file), join(outDir, source)).replaceAll(sep, '/').replace(/\.ts$/, '.js');
  }
  const { diagnostics } = program.emit(undefined, (file, text) => {
    ts.sys.writeFile(
      file,
      text.replace(OWN_IMPORT, (alias) => relativeTo(file, alias)),
    );
  });
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));

  // Both kinds of module can import CommonJS declarations, so one set serves all, and its classes are the same to all.
  ts.sys.writeFile(join(outDir, 'package.json'), '{ "type": "commonjs" }\n');
  for (const [name, source] of Object.entries(PUBLIC_ENTRIES)) {
    ts.sys.writeFile(join(outDir, `${name}.d.ts`), `export * from './${source.replace(/\.ts$/, '.js')}';\n`);
  }
}
