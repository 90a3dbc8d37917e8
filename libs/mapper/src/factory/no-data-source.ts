import type { DataSource } from '../driver/driver.js';
import { utc } from '../driver/time-zone.js';
import { TybatisError } from '../base/tybatis-error.js';
import { defaultDialect } from '../sql/dialects/default.js';

function refuse(): Promise<never> {
  return Promise.reject(
    new TybatisError('INVALID_CONFIG', 'the session factory has no dataSource, so it can only render'),
  );
}

export const noDataSource: DataSource = {
  dialect: 'mysql',
  sqlDialect: defaultDialect,
  zone: utc,
  entryScope: 'none',
  invalidationScope: 'none',
  useLogger: () => undefined,
  execute: refuse,
  acquire: refuse,
  acquireNew: refuse,
  readSchema: refuse,
  refusalOf: () => ({ kind: 'no-database' }),
  poolStats: () => [],
  watchPools: () => () => undefined,
  close: () => Promise.resolve(),
  closeWithin: () => Promise.resolve(),
};
