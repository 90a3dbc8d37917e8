// tybatis/extend, which docs/extending.md describes. Every name here is public, and must keep working.
export { ArrayValue } from './driver/array-value.js';
export { readTables, type CatalogueQueries, type TextRow } from './driver/assemble-schema.js';
export { Cancellation } from './driver/cancellation.js';
export { dateTimeText, decodeDate, exactInteger, jsonDecoder, parseDateTime } from './driver/cells.js';
export { checkedValue, checkValueCount } from './driver/check-values.js';
export type { ColumnKind } from './driver/column-kind.js';
export { DecimalValue } from './driver/decimal-value.js';
export type {
  BeginOptions,
  Column,
  DataSource,
  DialectNames,
  ResultSet,
  RowStream,
  SqlOutcome,
  SqlRequest,
  SqlValue,
} from './driver/driver.js';
export { microsecondsOf, withMicroseconds } from './driver/microseconds.js';
export type { Callback, Link } from './driver/link.js';
export { bufferedStream, executeEach, noKeys, outcomeOf } from './driver/outcomes.js';
export type { PlaceholderRole } from './sql/placeholder-roles.js';
export { defaultPoolSettings, type PoolSettings } from './driver/pool.js';
export { createDataSource, type Driver, type Endpoint } from './driver/pooled-data-source.js';
export type { Dialect } from './sql/dialect.js';
export { Queue } from './base/queue.js';
export { readOptions } from './driver/read-options.js';
export type { Refusal } from './driver/refusal.js';
export type * from './driver/schema.js';
export { planCall, type CallPlan, type StatementPlan } from './driver/statement-plan.js';
export { textCache } from './base/text-cache.js';
export { timeZoneOf, utc, type TimeZone } from './driver/time-zone.js';
export type { ErrorCode } from './base/codes.js';
export { refuseUnknownOptions } from './base/options.js';
export { messageOf, TybatisError } from './base/tybatis-error.js';
export { keyColumnInput, type InsertShape } from './sql/insert-shape.js';
export { placeholderPeers, type Peer } from './sql/placeholder-peers.js';
export { unnamedColumns } from './sql/unnamed-columns.js';
export type { SqlStatement } from './sql/read-statement.js';
export { isSymbol, isWord, tokenize, type SqlToken } from './sql/tokenize.js';
export { mysqlDialect } from './sql/dialects/mysql.js';
export { postgresDialect } from './sql/dialects/postgres.js';
export { sqliteDialect } from './sql/dialects/sqlite.js';
export { createCacheProvider, milliseconds, type CacheOptions, type CacheProvider } from './cache/cache-provider.js';
export type { CacheStore, EntryAddress, Lookup, SharedEntry } from './cache/cache-store.js';
export { everything, isCurrent, schemaSubject, type Stamp, type Versions } from './cache/versions.js';
export type { Logger } from './base/logger.js';
