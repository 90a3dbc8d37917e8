export { catalogueReader, readTables, type CatalogueQueries, type TextRow } from '../driver/assemble-schema.js';
export { Cancellation } from '../driver/cancellation.js';
export {
  dateTimeDecoder,
  dateTimeText,
  decodeDate,
  exactInteger,
  jsonDecoder,
  parseDateTime,
} from '../driver/cells.js';
export { checkedValue, checkValueCount } from '../driver/check-values.js';
export type * from '../driver/driver.js';
export { LeasedConnection } from '../driver/leased-connection.js';
export type { Callback, Link } from '../driver/link.js';
export { bufferedStream, executeEach, noKeys, outcomeOf } from '../driver/outcomes.js';
export type { PlaceholderRole } from '../driver/placeholder-roles.js';
export { defaultPoolSettings, Pool, type PoolSettings } from '../driver/pool.js';
export { readOptions } from '../driver/read-options.js';
export type * from '../driver/schema.js';
export { planCall, type CallPlan, type StatementPlan } from '../driver/statement-plan.js';
export { textCache } from '../driver/text-cache.js';
export { timeZoneOf, utc, type TimeZone } from '../driver/time-zone.js';
export type { ErrorCode } from '../errors/codes.js';
export { refuseUnknownOptions } from '../errors/options.js';
export { messageOf, TybatisError } from '../errors/tybatis-error.js';
export { keyColumnInput, type InsertShape } from '../sql/insert-shape.js';
export type { StatementSpan } from '../sql/split-statements.js';
export { isSymbol, isWord, tokenize, type SqlToken } from '../sql/tokenize.js';
