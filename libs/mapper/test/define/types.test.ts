import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

test('mappers in code accept the right calls and refuse the wrong ones', () => {
  const root = join(import.meta.dirname, '../../../..');
  const { config } = ts.readConfigFile(join(root, 'tsconfig.base.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent({ ...config, files: [] }, ts.sys, root);
  const files = ['typed-calls.ts', 'generated-calls.ts'].map((name) => join(import.meta.dirname, name));
  const program = ts.createProgram(files, { ...options, noEmit: true });
  const diagnostics = files
    .map((file) => program.getSourceFile(file))
    .flatMap((source) => [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)]);
  expect(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options))).toBe('');
});
