export { milliseconds, resolveCacheOptions, type CacheOptions, type CacheProvider } from '../cache/cache-provider.js';
export type { CacheStore, EntryAddress, Lookup, SharedEntry } from '../cache/cache-store.js';
export { everything, schemaSubject, type Stamp, type Tokens } from '../cache/tokens.js';
export { messageOf, TybatisError } from '../base/tybatis-error.js';
export type { Logger } from '../base/logger.js';
