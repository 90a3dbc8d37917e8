// This runs only from source. The build puts its result in its place, so the package needs no esbuild.
import { buildSync } from 'esbuild';

const { outputFiles } = buildSync({
  absWorkingDir: import.meta.dirname,
  entryPoints: ['browser/main.ts'],
  bundle: true,
  format: 'esm',
  target: 'es2023',
  write: false,
});

/** The code in `browser`, as the text of one script. */
export const script: string = outputFiles.map(({ text }) => text).join('');
