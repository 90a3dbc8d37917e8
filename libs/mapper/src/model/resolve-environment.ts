import type { DataSource } from '../driver/driver.js';
import { TypeRegistry, type TypeAliases, type TypeHandlers } from './values/type-registry.js';
import type { Environment, Statics } from './environment.js';
import { defaultLogger, type Logger } from '../base/logger.js';
import { resolveSettings, type SettingsOptions } from './resolve-settings.js';
import { defaultDialect } from '../sql/dialects/default.js';

export interface EnvironmentOptions {
  /** Leave it out to render only. The factory closes it. */
  readonly dataSource?: DataSource;
  readonly settings?: SettingsOptions;
  /** Replace `${name}` in the mappers when they load. */
  readonly variables?: Readonly<Record<string, string | number | boolean>>;
  /** Chooses among statements that have a `databaseId`, and is `_databaseId` in expressions. */
  readonly databaseId?: string;
  readonly typeAliases?: TypeAliases;
  readonly typeHandlers?: TypeHandlers;
  readonly statics?: Statics;
  /** A pino logger. Without one, problems become process warnings. */
  readonly logger?: Logger;
}

/** What would be pasted as `null`, `undefined` or `[object Object]` has no text. */
function variableText(value: unknown): string | null {
  const text = String(value);
  return value === null || value === undefined || (typeof value === 'object' && text.startsWith('[object '))
    ? null
    : text;
}

export function resolveEnvironment(options: EnvironmentOptions = {}): Environment {
  const { typeAliases, typeHandlers, logger = defaultLogger } = options;
  const settings = resolveSettings(options.settings, logger);
  const dialect = options.dataSource?.sqlDialect ?? defaultDialect;
  return {
    settings,
    variables: new Map(Object.entries(options.variables ?? {}).map(([name, value]) => [name, variableText(value)])),
    databaseId: options.databaseId,
    dialect,
    types: new TypeRegistry({
      typeAliases,
      typeHandlers,
      settings,
      zone: options.dataSource?.zone,
      hasArrays: dialect.hasArrays,
    }),
    statics: options.statics ?? {},
    logger,
  };
}
