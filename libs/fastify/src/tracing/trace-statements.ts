import { SpanKind, SpanStatusCode } from '@opentelemetry/api';
import type { AnySessionFactory, Observer } from 'tybatis';
import { maskSql } from '../mask-sql.js';
import { activeTracer } from './active-tracer.js';

/** Makes a span for each statement, once it has ended, inside the span of its caller. */
export function statementTracer({ sqlDialect }: AnySessionFactory): Observer {
  return {
    onStatement({ dataSource, statement, kind, sql, durationMs, rows, error }) {
      const tracer = activeTracer();
      if (tracer === undefined) return;

      const endTime = performance.now();
      const span = tracer.startSpan(statement, {
        kind: SpanKind.CLIENT,
        startTime: endTime - durationMs,
        attributes: { 'db.operation.name': kind.toUpperCase(), 'tybatis.datasource': dataSource, 'tybatis.rows': rows },
      });
      if (span.isRecording()) span.setAttribute('db.query.text', maskSql(sql, sqlDialect));
      // Only the code: a database's message can quote a value.
      if (error) span.setAttribute('error.type', error.code).setStatus({ code: SpanStatusCode.ERROR });
      span.end(endTime);
    },
  };
}
