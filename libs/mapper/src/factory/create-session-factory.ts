import { createSecondLevelCache } from '../cache/create-cache.js';
import { timeoutInMs } from '../base/options.js';
import { withCallerStack } from '../base/tybatis-error.js';
import { createExecutor, type ExecutorParts } from '../execute/executor.js';
import { Reporter } from '../execute/reporter.js';
import { Runtime } from '../execute/runtime.js';
import { loadMappers } from '../read/load-mappers.js';
import { watchMappers } from '../read/watch-mappers.js';
import { PluginChain } from '../execute/plugin-chain.js';
import { renderedSql } from '../model/bound-sql.js';
import { resolveEnvironment } from '../model/resolve-environment.js';
import { Activity } from '../execute/transactions/activity.js';
import { divertible } from '../execute/transactions/diversion.js';
import { Transactions } from '../execute/transactions/transaction-manager.js';
import { checkFactoryOptions, type FactoryOptions } from './factory-options.js';
import { mapperProvider } from './mapper-provider.js';
import { noDataSource } from './no-data-source.js';
import { openSession } from './open-session.js';
import { refuseSecondPrimary, register } from './registry.js';
import type { SessionFactory } from './session-factory-api.js';

const defaultCloseSeconds = 10;
/** Past the deadline, for a COMMIT or ROLLBACK that is on its way. */
const lastRepliesMs = 250;

/**
 * Loads the mappers of one datasource, and gives the object that runs their statements. Rejects with all the faults of
 * the mappers at once. `Statements` is the interface that `tybatis types` writes.
 *
 * @example
 * const db = await createSessionFactory({ dataSource: sqlite('notes.db'), mappers: ['mappers/*.xml'] });
 * const note = await db.selectOne('notes.byId', { id: 7 });
 * await db.close();
 */
export async function createSessionFactory<Statements = unknown>(
  options: FactoryOptions,
): Promise<SessionFactory<Statements>> {
  checkFactoryOptions(options);
  const { name = 'default', dataSource = noDataSource, primary = false, onStatement } = options;
  const env = resolveEnvironment(options);
  const plugins = new PluginChain(options.plugins ?? []);
  let mappers = await loadMappers(options.mappers, env);
  if (primary) refuseSecondPrimary();

  dataSource.useLogger(env.logger);
  const { defaultStatementTimeout = 0 } = env.settings;
  const ownLimits = defaultStatementTimeout > 0 ? { timeoutMs: timeoutInMs(defaultStatementTimeout) } : {};
  const reporter = new Reporter(name, env);
  if (onStatement) reporter.observe({ onStatement });
  const cache = createSecondLevelCache({
    dataSource,
    provider: options.cache,
    statements: mappers.statements,
    env,
    limits: ownLimits,
    onLookup: (statement, hit) => reporter.cacheLookup(statement, hit),
  });
  const resources = divertible({ dataSource, cache, activity: new Activity(name), env, ownLimits });
  const transactions = new Transactions(resources);
  const channel: ExecutorParts['channel'] = () => transactions.channel();
  const runtime = new Runtime(env, plugins, reporter, channel, {
    selectMayWrite: (sql) => resources.cache.selectMayWrite(sql),
  });
  const parts: ExecutorParts = {
    runtime,
    channel,
    batch: () => transactions.batch(),
    statement: (id) => mappers.statement(id),
  };
  const runner = createExecutor(parts);
  function useMappers(reloaded: typeof mappers): void {
    mappers = reloaded;
    cache.useStatements(reloaded.statements);
  }
  const watcher = options.watch ? watchMappers(options.mappers, env, useMappers, mappers.toleratedFaults) : undefined;

  let closing: Promise<void> | undefined;
  async function shutDown(timeoutMs: number): Promise<void> {
    watcher?.close();
    const deadline = performance.now() + timeoutMs;
    await resources.activity.drain(timeoutMs);
    unregister();
    const remainingMs = Math.max(deadline - performance.now(), lastRepliesMs);
    await resources.dataSource.closeWithin(remainingMs).finally(() => cache.close());
  }

  const factory: SessionFactory = {
    ...runner,
    name,
    transactions,
    cache: { invalidate: (target) => resources.cache.invalidate(target), isAvailable: () => cache.isAvailable() },
    getMapper: mapperProvider(runner),
    openSession: (sessionOptions = {}) => openSession(parts, resources, sessionOptions),
    render(id, params) {
      return renderedSql(runtime.bind(mappers.statement(id), params));
    },
    async ping() {
      resources.activity.refuseIfClosing();
      resources.activity.enter();
      try {
        await resources.dataSource.execute({ sql: 'select 1', values: [], ...ownLimits }, 'primary');
      } catch (error) {
        throw withCallerStack(error);
      } finally {
        resources.activity.leave();
      }
    },
    sqlDialect: env.dialect,
    poolStats: () => dataSource.poolStats(),
    watchPools: (watcher) => dataSource.watchPools(watcher),
    observe: (observer) => reporter.observe(observer),
    close: async ({ timeout = defaultCloseSeconds } = {}) =>
      (closing ??= shutDown(timeout === 0 ? 0 : timeoutInMs(timeout))),
    [Symbol.asyncDispose]: () => factory.close(),
  };
  const unregister = register(factory, primary);
  // Gives a shared store a moment to connect, so that the first reads do not pass it by.
  await cache.isAvailable();
  return factory as SessionFactory<Statements>;
}
