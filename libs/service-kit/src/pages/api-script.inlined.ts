// This runs only from source. The build puts its result in its place.
import { buildSync } from 'esbuild';

/** The code in `browser`, as a script that defines `apiPage`. */
export const apiScript: string = buildSync({
  entryPoints: [`${import.meta.dirname}/browser/api-page.ts`],
  absWorkingDir: import.meta.dirname,
  globalName: 'apiPage',
  bundle: true,
  target: 'es2023',
  write: false,
})
  .outputFiles.map(({ text }) => text)
  .join('');
