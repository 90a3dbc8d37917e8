import { AsyncLocalStorage } from 'node:async_hooks';
import { iterateAs, type AsCaller } from '../base/iterate-as.js';
import type { CallOptions, Page, PageRequest, StatementRunner } from '../model/statement-runner.js';
import { requireSignal } from '../base/options.js';
import { inStatement, TybatisError } from '../base/tybatis-error.js';
import type { Statement } from '../model/statement.js';
import type { ExecutorCall } from './plugin.js';
import { isObject, readPath } from '../model/values/property-path.js';
import { writeNow, type Batch } from './batch.js';
import { Call } from './call.js';
import type { Channel } from './channel.js';
import { resultChunks } from './cursor.js';
import type { Runtime } from './runtime.js';
import { selectList, selectPage } from './select.js';
import type { BoundSql } from '../model/bound-sql.js';

export type Work<Result> = (call: Call, statement: Statement, params: unknown) => Promise<Result>;

type Read<Result> = (call: Call, statement: Statement, params: unknown, bound: BoundSql) => Promise<Result>;

export interface ExecutorParts {
  readonly runtime: Runtime;
  readonly statement: (id: string) => Statement;
  /** Asked again, with the channel that the call entered, when a plugin lets the call proceed. */
  readonly channel: (entered?: Channel) => Channel;
  /** Where writes made here are queued, if they are. */
  readonly batch: () => Batch | undefined;
}

function failure(
  code: 'TOO_MANY_RESULTS' | 'INVALID_ARGUMENT',
  reason: string,
  { id, location }: Statement,
): TybatisError {
  return new TybatisError(code, reason, { statement: id, location });
}

function onlyRow(rows: unknown[], statement: Statement): unknown {
  if (rows.length > 1) throw failure('TOO_MANY_RESULTS', `selectOne found ${rows.length} results`, statement);
  return rows[0] ?? null;
}

function rowsByKey(rows: unknown[], key: string, statement: Statement): Map<unknown, unknown> {
  const keys = rows.map((row) => (isObject(row) ? readPath(row, key) : undefined));
  if (rows.some((row) => row !== null) && keys.every((value) => value === undefined)) {
    throw failure('INVALID_ARGUMENT', `selectMap: the results have no property "${key}"`, statement);
  }
  // A Map tells Dates apart by identity, so one stands for all of its instant.
  const dates = new Map(keys.filter((value) => value instanceof Date).map((date) => [date.getTime(), date]));
  const sameKey = (value: unknown): unknown => (value instanceof Date ? dates.get(value.getTime()) : value);
  return new Map(rows.map((row, index) => [sameKey(keys[index]) ?? null, row]));
}

function same<Value>(value: Value): Value {
  return value;
}

async function* flatten(chunks: AsyncIterable<unknown[]>): AsyncGenerator {
  for await (const chunk of chunks) for (const result of chunk) yield result;
}

/** The calls that a factory and a session have in common. They need no `this`, so they can be passed around. */
export function createExecutor(parts: ExecutorParts): StatementRunner {
  const { runtime } = parts;
  const { plugins } = runtime;

  function enter(statement: Statement, options: CallOptions | undefined, given?: Channel): Channel {
    try {
      requireSignal(options?.signal);
      if (options?.signal?.aborted)
        throw new TybatisError('ABORTED', 'the call was aborted', { cause: options.signal.reason });
      const channel = given ?? parts.channel();
      channel.enter();
      return channel;
    } catch (error) {
      throw inStatement(error, statement, 'CLOSED');
    }
  }

  async function run<Found, Result>(
    id: string,
    params: unknown,
    options: CallOptions | undefined,
    operation: ExecutorCall['operation'],
    work: Work<Found>,
    shape: (found: Found, statement: Statement) => Result,
  ): Promise<Result> {
    const statement = parts.statement(id);
    const channel = enter(statement, options);
    try {
      const found = plugins.wrapsCalls
        ? // The channel is looked up again, as a plugin may have started a transaction.
          plugins.call({ statement, params, operation }, () =>
            work(new Call(runtime, parts.channel(channel), options), statement, params),
          )
        : work(new Call(runtime, channel, options), statement, params);
      return shape(await found, statement);
    } finally {
      channel.leave();
    }
  }

  /** Binds now, as the caller may change its parameters while the call waits. A failure is kept for when it goes on. */
  function bindEarly(statement: Statement, params: unknown, batch: Batch | undefined): () => BoundSql {
    if (batch?.awaitsKeys) return () => runtime.bind(statement, params);
    try {
      const bound = runtime.bind(statement, params);
      return () => bound;
    } catch (error) {
      return () => {
        throw error;
      };
    }
  }

  async function prepareRead(channel: Channel, statement: Statement, batch: Batch | undefined): Promise<void> {
    await batch?.beforeRead();
    if (statement.flushCache && statement.kind === 'select') await channel.flushCaches(statement);
  }

  function reading<Result>(read: Read<Result>): Work<Result> {
    return (call, statement, params) => {
      const batch = parts.batch();
      if (!batch && !statement.flushCache) return read(call, statement, params, call.bind(statement, params));
      const bound = bindEarly(statement, params, batch);
      return prepareRead(call.channel, statement, batch).then(() => read(call, statement, params, bound()));
    };
  }

  async function* cursor(
    statement: Statement,
    params: unknown,
    options: CallOptions | undefined,
    channel: Channel,
    batch: Batch | undefined,
    bound: () => BoundSql,
    // A default is worked out at the call, unlike the body. So this is the caller that opened it, whoever reads it.
    asOpener: AsCaller = AsyncLocalStorage.snapshot(),
  ): AsyncGenerator {
    enter(statement, options, channel);
    try {
      await prepareRead(channel, statement, batch);
      const chunks = resultChunks(new Call(runtime, channel, options), statement, params, bound);
      if (plugins.wrapsCalls) {
        // The second snapshot also has what the plugins have put around `proceed`.
        const proceed = (): Promise<AsyncIterable<unknown>> =>
          Promise.resolve(flatten(iterateAs(AsyncLocalStorage.snapshot(), chunks)));
        yield* iterateAs(
          asOpener,
          await asOpener(() => plugins.call({ statement, params, operation: 'cursor' }, proceed)),
        );
      } else {
        // Delegating to `flatten` would cost every row a second round of promises.
        for await (const chunk of iterateAs(asOpener, chunks)) for (const result of chunk) yield result;
      }
    } finally {
      channel.leave();
    }
  }

  const writeWork: Work<number> = (call, statement, params) =>
    parts.batch()?.write(call, statement, params) ?? writeNow(call, statement, params);
  const change = (id: string, params?: unknown, options?: CallOptions): Promise<number> =>
    run(id, params, options, 'write', writeWork, same);

  const list = reading(selectList);
  const runner = {
    selectOne: (id: string, params?: unknown, options?: CallOptions) => run(id, params, options, 'list', list, onlyRow),
    selectList: (id: string, params?: unknown, options?: CallOptions) => run(id, params, options, 'list', list, same),
    selectMap: (id: string, params: unknown, key: string, options?: CallOptions) =>
      run(id, params, options, 'list', list, (rows, statement) => rowsByKey(rows, key, statement)),
    async selectPage(id: string, params: unknown, request: PageRequest, options?: CallOptions): Promise<Page<unknown>> {
      const { page, pageSize } = { ...request };
      const work = reading((call, statement, _, bound) =>
        selectPage(call, statement, params, bound, { page, pageSize }),
      );
      return run(id, params, options, 'page', work, ({ items, total }) => ({ items, total, page, pageSize }));
    },
    selectCursor(id: string, params?: unknown, options?: CallOptions): AsyncGenerator {
      const statement = parts.statement(id);
      const batch = parts.batch();
      // A plugin that wraps the call runs at the first read, and may prepare what is bound.
      const bound = plugins.wrapsCalls ? () => runtime.bind(statement, params) : bindEarly(statement, params, batch);
      return cursor(statement, params, options, parts.channel(), batch, bound);
    },
    insert: change,
    update: change,
    delete: change,
  };
  return runner as StatementRunner;
}
