import type { CacheReader, CacheUnit, SecondLevelCache } from './second-level-cache.js';

export const uncached: CacheReader = { read: (request) => request.load(() => undefined) };

const nothing = (): undefined => undefined;
const done = (): Promise<void> => Promise.resolve();

const noUnit: CacheUnit = {
  ...uncached,
  beforeSnapshot: done,
  write: (_statement, _sql, _connection, send) => send(),
  flush: nothing,
  discardReads: nothing,
  commit: (commit) => commit(),
  abandon: done,
};

/** Reads from no store, and tells none of a write. */
export const noCache: SecondLevelCache = {
  ...uncached,
  isActive: false,
  selectMayWrite: () => false,
  mayCommit: () => false,
  writeAlone: (_sql, send) => send(),
  openUnit: () => noUnit,
  invalidate: done,
  isAvailable: () => Promise.resolve(true),
  useStatements: nothing,
  close: done,
};
