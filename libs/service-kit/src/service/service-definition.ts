import { basename, dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ServiceName } from '@tybatis/contracts/services';
import type { KeySource } from '../auth/token-format.js';
import type { Variables } from '../config/variables.js';
import type { App } from '../http/app.js';
import type { ServiceContext } from './service-context.js';

export interface ServiceParts {
  /** What tokens are verified with. */
  readonly keys: KeySource;
  addRoutes(app: App): void;
}

/** All that sets one service apart from the others. */
export interface ServiceDefinition<Config = unknown> {
  readonly name: ServiceName;
  readonly description: string;
  /** Where `mappers/` and `migrations/` are. See `serviceFolder`. */
  readonly folder: string;
  readonly dataSources: readonly string[];
  /** Reads the variables that only this service has. */
  readConfig(variables: Variables): Config;
  assemble(context: ServiceContext, config: Config): Promise<ServiceParts>;
}

/** Given the `import.meta.url` of a module directly in `src`: the project's folder, or in a bundle the bundle's. */
export function serviceFolder(moduleUrl: string): string {
  const file = fileURLToPath(moduleUrl);
  return basename(file).endsWith('.ts') ? dirname(dirname(file)) : dirname(file);
}
