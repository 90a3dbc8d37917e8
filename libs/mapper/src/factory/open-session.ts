import { refuseUnknownOptions, requireOneOf } from '../base/options.js';
import { createExecutor, type ExecutorParts } from '../execute/executor.js';
import type { Resources } from '../execute/transactions/resources.js';
import { executorTypes, isolations } from '../execute/transactions/transaction-options.js';
import { mapperProvider } from './mapper-provider.js';
import type { Session, SessionOptions } from './session-factory-api.js';
import { SessionState } from './session-state.js';

export function openSession(
  { runtime, statement }: ExecutorParts,
  resources: Resources,
  options: SessionOptions,
): Session {
  refuseUnknownOptions(options, ['autoCommit', 'isolation', 'executorType'], 'openSession', 'INVALID_ARGUMENT');
  requireOneOf(options.isolation, isolations, 'isolation');
  requireOneOf(options.executorType, executorTypes, 'executorType');
  resources.activity.refuseIfClosing();

  const state = new SessionState(resources, options);
  const queuesWrites = (options.executorType ?? runtime.env.settings.defaultExecutorType) === 'BATCH';
  const runner = createExecutor({
    runtime,
    statement,
    // A call that a plugin held up must not land in the session's next transaction.
    channel: (entered) => entered ?? state.channel(),
    batch: () => (queuesWrites ? state.batch : undefined),
  });
  return {
    ...runner,
    getMapper: mapperProvider(runner),
    commit: () => state.commit(),
    rollback: () => state.rollback(),
    close: () => state.close(),
    flushStatements: () => state.batch.flush(),
    clearCache: () => state.clearCache(),
    [Symbol.asyncDispose]: () => state.close(),
  };
}
