import type { SecondLevelCache } from '../../cache/second-level-cache.js';
import type { DataSource, Limits } from '../../driver/driver.js';
import type { Environment } from '../../model/environment.js';
import type { Activity } from './activity.js';

/** What the transactions of one factory work with. */
export interface Resources {
  readonly dataSource: DataSource;
  readonly cache: SecondLevelCache;
  readonly activity: Activity;
  readonly env: Environment;
  /** For the SQL that no mapper holds, such as COMMIT. */
  readonly ownLimits: Limits;
}
