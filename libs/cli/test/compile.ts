import { join } from 'node:path';
import ts from 'typescript';

const root = join(import.meta.dirname, '../../..');
const { config } = ts.readConfigFile(join(root, 'tsconfig.base.json'), ts.sys.readFile);
const { options: base } = ts.parseJsonConfigFileContent(config, ts.sys, root);
const options = { ...base, noEmit: true, noUnusedLocals: true, typeRoots: [join(root, 'node_modules/@types')] };

// The library is parsed once for all the programs of a test file.
const host = ts.createCompilerHost(options);
const parsed = new Map<string, ts.SourceFile | undefined>();
const { getSourceFile } = host;
host.getSourceFile = (file, ...rest) => {
  if (!parsed.has(file)) parsed.set(file, getSourceFile(file, ...rest));
  return parsed.get(file);
};

/** The compiler's errors in these files. */
export function compileErrors(...files: string[]) {
  const program = ts.createProgram(files, options, host);
  return files
    .map((file) => program.getSourceFile(file))
    .flatMap((source) => [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)])
    .map(({ file, start = 0, messageText }) => {
      const line = file?.text.split('\n')[file.getLineAndCharacterOfPosition(start).line];
      return `${line?.trim()}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
    });
}
