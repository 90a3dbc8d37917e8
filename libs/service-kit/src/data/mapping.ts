import type { FactoryOptions } from 'tybatis';
import { databaseUrlVariable } from '../config/database-config.js';
import { databaseIdOf, mapperSettings } from './mapper-settings.js';

/** One datasource's mappers, for the service and the `tybatis` command alike. Paths start at the service's folder. */
export interface Mapping extends Pick<FactoryOptions, 'mappers' | 'typeAliases' | 'typeHandlers' | 'plugins'> {
  readonly name: string;
}

/** The entry of a `tybatis.config.ts` for one datasource. `types` is the file that `tybatis types` writes. */
export function commandConfig(mapping: Mapping, types: string): object {
  const url = process.env[databaseUrlVariable(mapping.name)];
  const migrations = `migrations/${mapping.name}`;
  return { ...mapping, url, databaseId: databaseIdOf(url), migrations, types, settings: mapperSettings };
}
