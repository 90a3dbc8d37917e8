import type { SecondLevelCache } from '../cache/second-level-cache.js';
import type { DataSource } from '../driver/driver.js';
import type { Environment } from '../settings/environment.js';
import type { Activity } from './activity.js';

/** What the transactions of one factory work with. */
export interface Resources {
  readonly dataSource: DataSource;
  readonly cache: SecondLevelCache;
  readonly activity: Activity;
  readonly env: Environment;
}
