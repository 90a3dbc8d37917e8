import type { RowStream } from '../driver/driver.js';
import { inStatement, type TybatisError } from '../base/tybatis-error.js';
import type { Statement } from '../model/statement.js';
import type { BoundSql } from '../model/bound-sql.js';
import type { Call } from './call.js';
import { query } from './select.js';

/** Opens the stream, and reports the statement when it is closed. */
async function reportedStream(call: Call, statement: Statement, bound: BoundSql): Promise<RowStream> {
  const startedAt = performance.now();
  let rows = 0;
  let failure: TybatisError | undefined;
  const report = (): void => call.runtime.reporter.statement(statement, bound, startedAt, rows, failure);
  const fail = (error: unknown): TybatisError => (failure = inStatement(error, statement, 'SQL_FAILED'));
  let stream: RowStream;
  try {
    stream = await call.stream(statement, bound);
  } catch (cause) {
    const error = fail(cause);
    report();
    throw error;
  }
  let closing: Promise<void> | undefined;
  return {
    columns: stream.columns,
    async read() {
      try {
        const chunk = await stream.read();
        rows += chunk?.length ?? 0;
        return chunk;
      } catch (error) {
        throw fail(error);
      }
    },
    close: () => (closing ??= stream.close().finally(report)),
  };
}

/** The results of a select, a few at a time. */
export async function* resultChunks(
  call: Call,
  statement: Statement,
  params: unknown,
  bind: () => BoundSql,
): AsyncGenerator<unknown[]> {
  const { mapper } = call.runtime;
  const bound = bind();
  // A streaming connection can run no nested select, and a write must pass the namespace cache's bookkeeping.
  const needsConnection = call.channel.hasOneConnection && mapper.hasNestedSelects(statement);
  const writes =
    call.runtime.accessOf(statement, bound.sql) === 'write' || call.runtime.cache.selectMayWrite(bound.sql);
  if (needsConnection || writes) {
    yield await query(call, statement, params, bound);
    return;
  }
  const stream = await reportedStream(call, statement, bound);
  try {
    for await (const chunk of mapper.mapCursor(statement, stream, call)) yield call.finish(statement, params, chunk);
  } finally {
    await stream.close();
  }
}
