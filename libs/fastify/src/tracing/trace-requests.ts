import { context, propagation, SpanKind, SpanStatusCode, trace, type Span } from '@opentelemetry/api';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { activeTracer } from './active-tracer.js';

/** Runs each request in a span, which continues the caller's trace. */
export function traceRequests(app: FastifyInstance): void {
  app.addHook('onRequest', (request, reply, done) => {
    const tracer = activeTracer();
    if (tracer === undefined) {
      done();
      return;
    }

    // With HTTP instrumentation there is a server span already, and this one goes inside it.
    const hasServerSpan = trace.getActiveSpan()?.isRecording() === true;
    const parent = hasServerSpan ? context.active() : propagation.extract(context.active(), request.headers);
    const { method, routeOptions } = request;
    const span = tracer.startSpan(
      routeOptions.url === undefined ? method : `${method} ${routeOptions.url}`,
      {
        kind: hasServerSpan ? SpanKind.INTERNAL : SpanKind.SERVER,
        attributes: { 'http.request.method': method, 'http.route': routeOptions.url },
      },
      parent,
    );
    reply.raw.once('close', () => endSpan(span, reply));
    context.with(trace.setSpan(parent, span), done);
  });
}

function endSpan(span: Span, { raw, statusCode }: FastifyReply): void {
  if (raw.headersSent) span.setAttribute('http.response.status_code', statusCode);
  if (!raw.writableEnded || statusCode >= 500) {
    span.setAttribute('error.type', raw.writableEnded ? String(statusCode) : 'aborted');
    span.setStatus({ code: SpanStatusCode.ERROR });
  }
  span.end();
}
