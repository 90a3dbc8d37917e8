import type { DataSource, Isolation, Limits } from '../driver/driver.js';
import { refuseUnknownOptions } from '../base/options.js';
import { TybatisError } from '../base/tybatis-error.js';
import type { Statement } from '../model/statement.js';
import type { Environment } from '../model/environment.js';
import { AutoCommitReader } from './auto-commit-reader.js';
import type { CacheParts } from './cache-parts.js';
import { isListOfNames, type CacheProvider } from './cache-provider.js';
import { Entries } from './entries.js';
import { inProcessCache } from './in-process-cache.js';
import { SchemaTracker } from './schema-tracker.js';
import type { CacheUnit, InvalidationTarget, SecondLevelCache } from './second-level-cache.js';
import { everything, namespaceSubject, schemaSubject } from './versions.js';
import { TransactionUnit } from './transaction-unit.js';
import { underMarker } from './under-marker.js';

export interface CacheSetup {
  readonly dataSource: DataSource;
  readonly provider: CacheProvider | undefined;
  readonly statements: ReadonlyMap<string, Statement>;
  readonly env: Environment;
  /** For reading the schema. */
  readonly limits: Limits;
  readonly onLookup: CacheParts['onLookup'];
}

function checkedTarget(target: unknown): Required<InvalidationTarget> {
  if (typeof target === 'object' && target !== null && !Array.isArray(target)) {
    refuseUnknownOptions(target, ['namespaces', 'tables'], 'cache.invalidate', 'INVALID_ARGUMENT');
    const { namespaces = [], tables = [] } = target as Record<string, unknown>;
    if (isListOfNames(namespaces) && isListOfNames(tables)) return { namespaces, tables };
  }
  throw new TybatisError('INVALID_ARGUMENT', 'cache.invalidate takes { namespaces, tables }, each a list of names');
}

export function createSecondLevelCache(setup: CacheSetup): SecondLevelCache {
  const { dataSource, provider = inProcessCache(), env, limits, onLookup } = setup;
  const store = provider.open(dataSource.invalidationScope, env.logger);
  const entries = new Entries(store, env, dataSource.entryScope, provider.options.ttlMs);
  const schema = new SchemaTracker(dataSource, provider.options.dependencies, env.logger, limits);
  const parts: CacheParts = { store, entries, schema, onLookup };
  const reader = new AutoCommitReader(parts);
  /** For each cached namespace, the one that holds its `<cache>`. */
  const owners = new Map<string, string>();

  function useStatements(statements: ReadonlyMap<string, Statement>): void {
    entries.clear();
    owners.clear();
    for (const { namespace, cache } of statements.values()) if (cache) owners.set(namespace, cache.namespace);
    if (owners.size > 0) store.addReader?.();
  }

  async function invalidate(target: InvalidationTarget = {}): Promise<void> {
    const { namespaces, tables } = checkedTarget(target);
    if (!store.hasReaders) return;
    if (namespaces.length + tables.length === 0) {
      schema.forget();
      return store.invalidate([everything, schemaSubject]);
    }
    const changed = tables.length === 0 ? [] : (await schema.current()).change(tables);
    await store.invalidate([...changed, ...namespaces.map((name) => namespaceSubject(owners.get(name) ?? name))]);
  }

  useStatements(setup.statements);
  return {
    get isActive(): boolean {
      return store.hasReaders;
    },
    read: (request) => reader.read(request),
    selectMayWrite(sql): boolean | undefined {
      if (!store.hasReaders || !dataSource.sqlDialect.hasStoredFunctions) return false;
      const { mayWrite, callsFunction } = schema.latest.effects.of(sql);
      if (!mayWrite && !callsFunction) return false;
      const recent = schema.recent();
      // SQL that cannot be read for certain is sent as a write without a look at the schema, so it is read for the next.
      if (!recent && schema.latest.write(sql).mayCommit) void schema.current();
      return recent?.effects.of(sql).mayWrite;
    },
    mayCommit: (sql) => schema.latest.write(sql).mayCommit,
    writeAlone: (sql, send) => underMarker(parts, new Set(schema.latest.write(sql).subjects), send),
    openUnit: (isolation: Isolation | undefined): CacheUnit => new TransactionUnit(parts, isolation, owners.size > 0),
    invalidate,
    isAvailable: () => store.isAvailable(),
    useStatements,
    close(): Promise<void> {
      entries.clear();
      return store.close();
    },
  };
}
