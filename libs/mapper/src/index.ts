export type { Page, PageRequest, CallOptions } from './definitions/statement-runner.js';
export type { DataSource, Isolation, PoolStats, SqlValue } from './driver/driver.js';
export type { ErrorCode } from './errors/codes.js';
export { TybatisError, type Fault } from './errors/tybatis-error.js';
export type { CacheEvent, Observer, StatementEvent } from './execute/events.js';
export type { BatchResult } from './execute/write-batch.js';
export type {
  AnySessionFactory,
  CacheControls,
  Session,
  SessionFactory,
  SessionOptions,
} from './factory/session-factory-api.js';
export type { Logger } from './settings/logger.js';
export type { TransactionManager, TransactionOptions, TransactionStatus } from './transactions/transaction-api.js';
export { createSessionFactory } from './factory/create-session-factory.js';
export type { FactoryOptions } from './factory/factory-options.js';
export { getSessionFactory } from './factory/registry.js';
export { Transactional } from './factory/transactional.js';
export type { Plugin } from './plugins/plugin.js';
export type { RenderedSql } from './render/bound-sql.js';
export { raw, type RawSql } from './render/raw.js';
export type { MapperDeclaration, MapperMethod, MapperOf } from './define/code-mapper.js';
export {
  CacheNamespace,
  CacheNamespaceRef,
  Delete,
  DeleteProvider,
  Insert,
  InsertProvider,
  MapKey,
  Mapper,
  Options,
  ResultMap,
  Results,
  Select,
  SelectKey,
  SelectProvider,
  Update,
  UpdateProvider,
} from './define/decorators.js';
export { defineMapper } from './define/define-mapper.js';
export {
  insert,
  remove,
  selectCursor,
  selectList,
  selectMap,
  selectOne,
  selectPage,
  update,
} from './define/methods.js';
export type { ResultMapOptions } from './define/statement-options.js';
export type { MapperSource } from './load/load-mappers.js';
export type { CacheOptions, CacheProvider } from './cache/cache-provider.js';
export { inProcessCache } from './cache/in-process-cache.js';
export type { Lazy } from './map/lazy.js';
export type { TypeDescription } from './values/object-type.js';
export { enumByName, enumByOrdinal, jsonHandler, type TypeHandler } from './values/type-handler.js';
export type { Criteria, ExampleOptions } from './builders/criteria.js';
export { Example } from './builders/example.js';
export { SQL } from './builders/sql.js';
export { migrate, migrationStatus, type MigrateOptions, type MigrationSource } from './migrate/migrate.js';
export type { MigrationStatus } from './migrate/status.js';
export { loadMyBatisConfig, type MyBatisConfigOptions } from './config/load-config.js';
