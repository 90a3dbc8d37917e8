export type { Page, PageRequest, CallOptions } from './model/statement-runner.js';
export type { DataSource, Isolation, PlainValue as SqlValue, PoolStats } from './driver/driver.js';
export type { ErrorCode } from './base/codes.js';
export { TybatisError, type Fault } from './base/tybatis-error.js';
export type { CacheEvent, Observer, StatementEvent } from './execute/events.js';
export type { BatchResult } from './execute/write-queue.js';
export type {
  AnySessionFactory,
  CacheControls,
  Session,
  SessionFactory,
  SessionOptions,
} from './factory/session-factory-api.js';
export type { Logger } from './base/logger.js';
export type {
  TransactionManager,
  TransactionOptions,
  TransactionStatus,
} from './execute/transactions/transaction-api.js';
export { createSessionFactory } from './factory/create-session-factory.js';
export type { FactoryOptions } from './factory/factory-options.js';
export { getSessionFactory } from './factory/registry.js';
export { Transactional } from './factory/transactional.js';
export type { Plugin } from './execute/plugin.js';
export { rowFilter, type RowFilter, type RowFilterOptions } from './execute/row-filter.js';
export type { RenderedSql } from './model/bound-sql.js';
export { raw, type RawSql } from './model/raw.js';
export type { MapperDeclaration, MapperMethod } from './read/code/code-mapper.js';
export type { MapperOf } from './read/code/signatures.js';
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
} from './read/code/decorators.js';
export { customMethod } from './read/code/custom-method.js';
export { defineMapper } from './read/code/define-mapper.js';
export {
  insert,
  remove,
  selectCursor,
  selectList,
  selectMap,
  selectOne,
  selectPage,
  update,
} from './read/code/methods.js';
export type { ResultMapOptions } from './read/code/statement-options.js';
export type { TableMethods, TableOptions } from './read/tables/table-api.js';
export { tableMethods } from './read/tables/table-methods.js';
export type { MapperSource } from './read/load-mappers.js';
export type { CacheOptions, CacheProvider } from './cache/cache-provider.js';
export { inProcessCache } from './cache/in-process-cache.js';
export type { Lazy } from './execute/nested/lazy.js';
export type { TypeDescription } from './model/values/object-type.js';
export { enumByName, enumByOrdinal, jsonHandler, type TypeHandler } from './model/values/type-handler.js';
export type { Criteria, ExampleOptions } from './render/builders/criteria.js';
export { Example } from './render/builders/example.js';
export { SQL } from './render/builders/sql.js';
export { migrate, migrationStatus, type MigrateOptions, type MigrationSource } from './migrate/migrate.js';
export type { MigrationStatus } from './migrate/status.js';
export { loadMyBatisConfig, type MyBatisConfigOptions } from './factory/config/load-config.js';
