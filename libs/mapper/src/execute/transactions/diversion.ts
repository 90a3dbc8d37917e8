import { processWide } from '../../base/process-wide.js';
import { noCache } from '../../cache/no-cache.js';
import type { DataSource } from '../../driver/driver.js';
import type { Resources } from './resources.js';

/** While a test transaction runs, `standInFor` gives what every factory uses in place of its datasource. */
export const diversion = processWide('diversion', (): { standInFor?: (real: DataSource) => DataSource } => ({}));

/** Resources that follow the diversion. A stand-in's rows are never committed, so it goes with no cache. */
export function divertible(real: Resources): Resources {
  return {
    ...real,
    get dataSource() {
      return diversion.standInFor?.(real.dataSource) ?? real.dataSource;
    },
    get cache() {
      return diversion.standInFor ? noCache : real.cache;
    },
  };
}
