import { existsSync } from 'node:fs';
import { chmod, cp, writeFile } from 'node:fs/promises';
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

async function copyAssets(name: string, folder: string): Promise<void> {
  for (const assets of ['mappers', 'migrations']) {
    const source = fromRoot('apps', name, assets);
    if (existsSync(source)) await cp(source, join(folder, assets), { recursive: true });
  }
}

/** Without the source maps, and the build of Swagger UI that its page does not load. */
function copySwaggerUi(folder: string): Promise<void> {
  return cp(fromRoot('node_modules/@fastify/swagger-ui/static'), join(folder, 'static'), {
    recursive: true,
    filter: (path) => !/\.map$|swagger-ui\.js$/.test(path),
  });
}

function starter(name: string): string {
  return `import { existsSync } from 'node:fs';

// The published package has only this file here, and keeps the services together in dist/services.
const standsAlone = existsSync(new URL('service.js', import.meta.url));
await import(standsAlone ? './service.js' : '../../services/${name}/service.js');
`;
}

function app(name: string): Target {
  return {
    name,
    output: `dist/apps/${name}`,
    async build(folder) {
      await (await import('./bundle.js')).bundleProgram(`apps/${name}/src/main.ts`, folder, 'service');
      await writeFile(join(folder, 'main.js'), starter(name));
      await copyAssets(name, folder);
      await copySwaggerUi(folder);
    },
  };
}

// Read as a file, since an image's build has no tsconfig.json to resolve the project's aliases with.
const appNames = Object.keys(readJson('libs/contracts/src/services.json') as object);

const services: Target = {
  name: 'services',
  output: 'dist/services',
  async build(folder) {
    await (await import('./bundle.js')).bundleServices(appNames, folder);
    for (const name of appNames) await copyAssets(name, join(folder, name));
    await copySwaggerUi(folder);
  },
};

export const TARGETS: readonly Target[] = [library, ...appNames.map(app), services, launcher, types];
