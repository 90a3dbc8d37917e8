import { refuseUnknownOptions, requireOneOf } from '../base/options.js';
import { createExecutor, type ExecutorParts } from '../execute/executor.js';
import type { Resources } from '../execute/transactions/resources.js';
import { isolations } from '../execute/transactions/transaction-options.js';
import { mapperProvider } from './mapper-provider.js';
import type { Session, SessionOptions } from './session-factory-api.js';
import { SessionState } from './session-state.js';

function queueingHooks(state: SessionState): Pick<ExecutorParts, 'beforeRead' | 'write' | 'awaitsKeys'> {
  let [keyedWrites, keyedWritesSent] = [0, 0];
  return {
    write(call, statement, params) {
      if (statement.generatedKeys ?? statement.selectKey ?? statement.tableMethod) keyedWrites += 1;
      return state.queue(call, statement, params);
    },
    async beforeRead() {
      const queued = keyedWrites;
      await state.flush();
      keyedWritesSent = queued;
    },
    awaitsKeys: () => keyedWritesSent < keyedWrites,
  };
}

export function openSession(
  { runtime, statement }: ExecutorParts,
  resources: Resources,
  options: SessionOptions,
): Session {
  refuseUnknownOptions(options, ['autoCommit', 'isolation', 'executorType'], 'openSession', 'INVALID_ARGUMENT');
  requireOneOf(options.isolation, isolations, 'isolation');
  requireOneOf(options.executorType, ['SIMPLE', 'REUSE', 'BATCH'], 'executorType');
  resources.activity.refuseIfClosing();

  const state = new SessionState(runtime, resources, options);
  const queuesWrites = (options.executorType ?? runtime.env.settings.defaultExecutorType) === 'BATCH';
  const runner = createExecutor({
    runtime,
    statement,
    // A call that a plugin held up must not land in the session's next transaction.
    channel: (entered) => entered ?? state.channel(),
    ...(queuesWrites && queueingHooks(state)),
  });
  return {
    ...runner,
    getMapper: mapperProvider(runner),
    commit: () => state.commit(),
    rollback: () => state.rollback(),
    close: () => state.close(),
    flushStatements: () => state.flush(),
    clearCache: () => state.clearCache(),
    [Symbol.asyncDispose]: () => state.close(),
  };
}
