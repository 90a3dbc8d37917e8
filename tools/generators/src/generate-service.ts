import { join } from 'node:path';
import { formatFiles, generateFiles, logger, type GeneratorCallback, type Tree } from '@nx/devkit';
import { addEntries } from './add-entries.js';
import { newService, type ServiceOptions } from './new-service.js';

/** The nx generator behind `npm run new:service`. */
export async function generateService(tree: Tree, options: ServiceOptions): Promise<GeneratorCallback> {
  const service = newService(tree, options);
  const { name, port } = service;
  const templates = join(tree.root, 'tools/generators/templates');
  generateFiles(tree, join(templates, 'app'), `apps/${name}`, service);
  generateFiles(tree, join(templates, 'kubernetes'), `infra/kubernetes/${name}`, service);
  addEntries(tree, service);
  await formatFiles(tree);
  return () => logger.info(`\nnpm start now runs ${name} too, on port ${port}. Test it with: npm test -- apps/${name}`);
}
