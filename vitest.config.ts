import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { transform } from 'esbuild';
import { defineConfig, type Plugin } from 'vitest/config';
import { mysqlTestFiles } from './libs/testing/src/mysql-test-files.js';

const TEST_FILES = '{apps,libs,tools}/*/test/**/*.test.ts';

const { compilerOptions } = JSON.parse(readFileSync(new URL('tsconfig.base.json', import.meta.url), 'utf8')) as {
  compilerOptions: { paths: Record<string, [string]> };
};

// Vite's own support for these paths covers only the files a tsconfig includes, and tests are in none.
const alias = Object.entries(compilerOptions.paths).map(([name, [path]]) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(path, import.meta.url)),
}));

// Vite leaves standard decorators in place, and Node cannot parse them. NestJS needs the experimental ones, and any
// other test gets those by importing a file as `file.js?experimental`.
const lowerDecorators: Plugin = {
  name: 'lower-decorators',
  enforce: 'pre',
  async transform(source, file) {
    if (!/\.ts(\?experimental)?$/.test(file) || !/^(?!\s*(\*|\/\*|\/\/))(.*\s)?@[A-Za-z_$]/m.test(source)) return null;
    const { code, map } = await transform(source, {
      loader: 'ts',
      target: 'es2023',
      tsconfigRaw: { compilerOptions: { experimentalDecorators: /\?experimental$|\/libs\/nestjs\//.test(file) } },
      sourcefile: file,
      sourcemap: true,
    });
    return { code, map };
  },
};

export default defineConfig(({ mode }) => ({
  plugins: [lowerDecorators],
  resolve: { alias },
  test: {
    include: mode === 'mysql' ? mysqlTestFiles(fileURLToPath(new URL('.', import.meta.url)), TEST_FILES) : [TEST_FILES],
    globalSetup: 'libs/testing/src/global-setup.ts',
    // The default leaves a two-core machine one worker, which mostly waits for servers.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    testTimeout: 60_000,
    hookTimeout: 180_000,
  },
}));
