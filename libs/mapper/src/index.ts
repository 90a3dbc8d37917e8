export type { Page, PageRequest, CallOptions } from './definitions/statement-runner.js';
export type { DataSource, Isolation, PoolStats, SqlValue } from './driver/driver.js';
export type { ErrorCode } from './errors/codes.js';
export { TybatisError, type Fault } from './errors/tybatis-error.js';
export type { CacheEvent, Observer, StatementEvent } from './execute/events.js';
export type { AnySessionFactory, Session, SessionFactory, SessionOptions } from './factory/session-factory-api.js';
export type { Logger } from './settings/logger.js';
export type { TransactionManager, TransactionOptions, TransactionStatus } from './transactions/transaction-api.js';
