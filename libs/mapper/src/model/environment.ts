import type { Dialect } from '../sql/dialect.js';
import type { TypeRegistry } from './values/type-registry.js';
import type { Logger } from '../base/logger.js';
import type { Settings } from './settings.js';

/** What `@Class@member` can reach: for each class name, an object or class with those members. */
export type Statics = Readonly<Record<string, object>>;

/** A factory's options, resolved, as linking, rendering and mapping read them. */
export interface Environment {
  readonly settings: Settings;
  readonly variables: ReadonlyMap<string, string | null>;
  readonly databaseId: string | undefined;
  /** `mysql` when there is no datasource. */
  readonly dialect: Dialect;
  readonly types: TypeRegistry;
  readonly statics: Statics;
  readonly logger: Logger;
}
