import { context, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { patience } from '@tybatis/testing';
import { expect, it, onTestFinished, vi } from 'vitest';
import { activeTracer } from '../src/tracing/active-tracer.js';
import { abandonRequest, shop } from './shop.js';

/** Registers a provider, and gives a function that waits for the finished span of a name. */
function startTracing() {
  const exporter = new InMemorySpanExporter();
  trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }));
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  onTestFinished(() => [trace, context].forEach((api) => api.disable()));
  return (name) => vi.waitUntil(() => exporter.getFinishedSpans().findLast((span) => span.name === name), patience);
}

it('has no tracer until a provider is registered', () => {
  expect(activeTracer()).toBeUndefined();
  startTracing();
  expect(activeTracer()).toBeDefined();
});

it("puts a statement's span inside its request's, also after a body is read", async () => {
  const { app } = await shop();
  const spanNamed = startTracing();
  const address = await app.listen({ host: '127.0.0.1', port: 0 });
  const headers = { 'content-type': 'application/json' };
  await fetch(`${address}/items`, { method: 'POST', headers, body: JSON.stringify({ name: 'pen'.repeat(100_000) }) });

  const request = await spanNamed('POST /items');
  const statement = await spanNamed('items.add');
  expect(request).toMatchObject({
    kind: SpanKind.SERVER,
    attributes: { 'http.request.method': 'POST', 'http.route': '/items', 'http.response.status_code': 200 },
  });
  expect(statement.parentSpanContext.spanId).toBe(request.spanContext().spanId);
  expect(statement.attributes).toEqual({
    'db.operation.name': 'INSERT',
    'db.query.text': 'insert into items (name) values (?)',
    'tybatis.datasource': 'shop',
    'tybatis.rows': 1,
  });
  expect(Math.abs(statement.startTime[0] - request.startTime[0])).toBeLessThan(60);
});

it('marks failures by their code, and holds no value', async () => {
  const { app, db } = await shop();
  const spanNamed = startTracing();
  for (const name of ['secret', 'secret']) await app.inject({ method: 'POST', url: '/items', body: { name } });
  await db.selectList('items.pasted', { name: 'secret', id: 1 });

  const spans = await Promise.all(['POST /items', 'items.add', 'items.pasted'].map(spanNamed));
  expect(spans.map(({ status, attributes }) => [status.code, attributes['error.type']])).toEqual([
    [SpanStatusCode.ERROR, '500'],
    [SpanStatusCode.ERROR, 'DUPLICATE_KEY'],
    [SpanStatusCode.UNSET, undefined],
  ]);
  expect(JSON.stringify(spans.map((span) => [span.attributes, span.status, span.events]))).not.toContain('secret');
});

it('goes inside a server span that is already there', async () => {
  const { app } = await shop();
  const spanNamed = startTracing();
  const outer = trace.getTracer('http').startSpan('GET');
  await context.with(trace.setSpan(context.active(), outer), async () => await app.inject('/items/1'));
  expect(await spanNamed('GET /items/:id')).toMatchObject({
    kind: SpanKind.INTERNAL,
    parentSpanContext: { spanId: outer.spanContext().spanId },
  });
});

it('ends the span of a request whose client gave up', async () => {
  const { app } = await shop();
  const spanNamed = startTracing();
  await abandonRequest(app);
  expect((await spanNamed('GET /never')).attributes['error.type']).toBe('aborted');
});
