import { existsSync } from 'node:fs';
import { chmod, cp } from 'node:fs/promises';
import { join } from 'node:path';
import { fromRoot, readJson } from './workspace.js';

export interface Target {
  readonly name: string;
  readonly output: string;
  build(folder: string): Promise<void>;
}

// The compilers load on demand, so that finding nothing to do is quick.
const library: Target = {
  name: 'library',
  output: 'dist/lib',
  async build(folder) {
    await (await import('./bundle.js')).bundleLibrary(folder);
    await chmod(join(folder, 'cli.js'), 0o755);
  },
};

const types: Target = {
  name: 'types',
  output: 'dist/types',
  async build(folder) {
    (await import('./declarations.js')).emitDeclarations(folder);
  },
};

const launcher: Target = {
  name: 'launcher',
  output: 'dist/tools/launcher',
  async build(folder) {
    await (await import('./bundle.js')).bundleProgram('tools/launcher/src/main.ts', folder);
    await chmod(join(folder, 'main.js'), 0o755);
  },
};

function app(name: string): Target {
  return {
    name,
    output: `dist/apps/${name}`,
    async build(folder) {
      await (await import('./bundle.js')).bundleProgram(`apps/${name}/src/main.ts`, folder);
      for (const assets of ['mappers', 'migrations']) {
        const source = fromRoot('apps', name, assets);
        if (existsSync(source)) await cp(source, join(folder, assets), { recursive: true });
      }
      await cp(fromRoot('node_modules/@fastify/swagger-ui/static'), join(folder, 'static'), {
        recursive: true,
        filter: (path) => !path.endsWith('.map'),
      });
    },
  };
}

// Read as a file, since an image's build has no tsconfig.json to resolve the project's aliases with.
const apps = Object.keys(readJson('libs/contracts/src/services.json') as object).map(app);

export const TARGETS: readonly Target[] = [library, ...apps, launcher, types];
