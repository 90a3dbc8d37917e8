import { join } from 'node:path';
import { context, propagation, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { patience, scratchFolder, tcpProxy } from '@tybatis/testing';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { heldRequests, sampleService } from './sample/service.js';
import { expectProblem, scratchStorage, tokenFor, useService } from './support/index.js';

const service = useService(sampleService, 'mysql');
let lastId = 0;
const newNote = (content = 'text') => ({ id: ++lastId, content });
const releaseHeld = () => heldRequests.splice(0).forEach((answer) => answer());

async function behindProxy(variable) {
  const proxy = await tcpProxy(service.variables[variable]);
  onTestFinished(() => proxy.close());
  return { proxy, instance: await service.another({ [variable]: proxy.url }) };
}

async function listening(instance) {
  const url = await instance.app.listen({ host: '127.0.0.1', port: 0 });
  const authorization = `Bearer ${await tokenFor(7)}`;
  return (path, { headers = {}, ...init } = {}) =>
    fetch(url + path, { ...init, headers: { authorization, ...headers } });
}

describe('the start', () => {
  it('names every wrong or missing variable, and shows no value', async () => {
    const wrong = {
      NOTES_DATABASE_URL: 'postgres://me:hunter2@127.0.0.1/notes',
      NOTES_REPLICA_URLS: 'mysql://me:hunter2@127.0.0.1',
      USERS_URL: undefined,
      ORDERS_PORT: '80a',
      LOG_LEVEL: 'loud',
      REDIS_URL: 'hunter2',
      TRUSTED_PROXIES: '10.0.0.0/33',
      SCRAPE_TOKEN: 'hunter2',
    };
    const { message } = await service.another(wrong).catch((error) => error);
    expect(message.split('\n').map((line) => line.split(' ')[0])).toEqual(Object.keys(wrong));
    expect(message).not.toContain('hunter2');
  });

  it('names the variable of a database that it cannot use', async () => {
    const url = new URL(service.variables.NOTES_DATABASE_URL);
    url.pathname = '/no_such_database';
    await expect(service.another({ NOTES_DATABASE_URL: url.href })).rejects.toThrow(/^NOTES_DATABASE_URL/);
  });

  it('gives each replica a pool of the size asked for', async () => {
    const url = service.variables.NOTES_DATABASE_URL;
    const instance = await service.another({ NOTES_REPLICA_URLS: `${url}, ${url}`, DATABASE_POOL_SIZE: '3' });
    const pools = ['primary', 'replica-1', 'replica-2'].map((name) => ({ name, limit: 3 }));
    expect(instance.context.databases[0].poolStats()).toMatchObject(pools);
  });

  it('with MIGRATE_ON_START=false needs a database that is migrated', async () => {
    const empty = await scratchStorage('mysql', ['notes']);
    onTestFinished(() => empty.remove());
    await expect(service.another({ ...empty.variables, MIGRATE_ON_START: 'false' })).rejects.toThrow(
      'lacks migrations',
    );
    expect((await (await service.another({ MIGRATE_ON_START: 'false' })).admin('GET /notes/1')).status).toBe(200);
  });
});

describe('a request', () => {
  const json = { 'content-type': 'application/json' };

  it.each([
    [400, 'is not JSON', 'POST /notes', '{"id":', json],
    [400, 'is not UTF-8', 'POST /notes', Buffer.from('{"id":1,"content":"\xff"}', 'latin1'), json],
    [400, 'sets a prototype', 'POST /notes', '{"__proto__":{"id":1}}', json],
    [400, 'is nested deeply', 'POST /notes', `{"id":1,"content":${'['.repeat(9999)}${']'.repeat(9999)}}`, json],
    [400, 'has no body', 'POST /notes', undefined, json],
    [400, 'has an id that is no number', 'GET /notes/1e3', undefined, {}],
    [400, 'has an id beyond any column', `GET /notes/${'9'.repeat(400)}`, undefined, {}],
    [400, 'has a broken URL', 'GET /notes/%E0%A4%A', undefined, {}],
    [404, 'has no route', 'GET /nothing', undefined, {}],
    [413, 'is too large', 'POST /notes', JSON.stringify(newNote('x'.repeat(1024 * 1024))), json],
    [415, 'is a form', 'POST /notes', 'id=1', { 'content-type': 'application/x-www-form-urlencoded' }],
  ])('gets %i when it %s', async (status, _name, route, payload, headers) => {
    expectProblem(await service.admin(route, payload, { headers }), status);
  });

  it('gets problem details from the HTTP parser too', async () => {
    const response = await (await listening(await service.another()))(`/notes/${'1'.repeat(20_000)}`);
    expect([response.status, (await response.json()).status]).toEqual([431, 431]);
  });

  it('learns nothing of an unexpected failure but the id under which it is logged', async () => {
    const note = newNote('a private matter');
    await service.admin('POST /notes', note);
    const response = await service.admin('POST /notes', note);
    expectProblem(response, 500);
    expect(JSON.stringify(response.body)).not.toMatch(/notes|Duplicate|\.ts/);
    const failure = service.logs.find(({ reqId, err }) => reqId === response.body.requestId && err);
    expect(failure.err.code).toBe('DUPLICATE_KEY');
    expect(JSON.stringify(service.logs)).not.toContain('private');
  });

  it('is shed while too many are in flight, unless it is a probe', async () => {
    const send = await listening(await service.another({ MAX_REQUESTS_IN_FLIGHT: '2' }));
    const leaving = new AbortController();
    const held = [send('/held'), send('/held', { signal: leaving.signal }).catch(() => undefined)];
    await vi.waitUntil(() => heldRequests.length === 2, patience);
    const shed = await send('/notes/1');
    expect([shed.status, shed.headers.get('retry-after')]).toEqual([503, '1']);
    expect((await send('/health/ready')).status).toBe(200);
    leaving.abort();
    await vi.waitFor(async () => expect((await send('/notes/1')).ok).toBe(true), patience);
    releaseHeld();
    expect((await held[0]).status).toBe(200);
  });

  it('in flight is finished before the service closes', async () => {
    const instance = await service.another();
    const send = await listening(instance);
    const held = send('/held');
    await vi.waitUntil(() => heldRequests.length === 1, patience);
    instance.drain();
    expect([(await send('/health/ready')).status, (await send('/health/live')).status]).toEqual([503, 200]);
    const closing = instance.app.close();
    await vi.waitUntil(() => !instance.app.server.listening, patience);
    await instance.context.databases[0].ping();
    releaseHeld();
    expect((await held).status).toBe(200);
    await closing;
    await expect(instance.context.databases[0].ping()).rejects.toMatchObject({ code: 'CLOSED' });
  });
});

describe('readiness', () => {
  it('fails while the database is away, and comes back unaided', async () => {
    const { proxy, instance } = await behindProxy('NOTES_DATABASE_URL');
    proxy.cut();
    expectProblem(await instance.anonymous('GET /health/ready'), 503, /notes/);
    expectProblem(await instance.admin('POST /notes', newNote()), 503);
    expect((await instance.anonymous('GET /health/live')).status).toBe(200);
    proxy.restore();
    await vi.waitFor(async () => expect((await instance.anonymous('GET /health/ready')).status).toBe(200), patience);
    expect((await instance.admin('POST /notes', newNote())).status).toBe(200);
  });

  it('is only degraded while Redis is away', async () => {
    const { proxy, instance } = await behindProxy('REDIS_URL');
    const becomes = (body) =>
      vi.waitFor(
        async () => expect(await instance.anonymous('GET /health/ready')).toMatchObject({ status: 200, body }),
        patience,
      );
    await becomes({ status: 'ok', checks: { notes: 'up', redis: 'up' } });
    proxy.cut();
    await becomes({ status: 'degraded', checks: { notes: 'up', redis: 'down' } });
    const note = newNote('written meanwhile');
    await instance.admin('POST /notes', note);
    expect((await instance.admin(`GET /notes/${note.id}`)).body.content).toBe(note.content);
    proxy.restore();
    await becomes({ status: 'ok' });
  });
});

describe('the log', () => {
  const post = (instance, id) =>
    instance.admin('POST /notes?token=private', newNote('private'), { headers: { 'x-request-id': id } });
  const linesOf = ({ logs }, id) => logs.filter(({ reqId }) => reqId === id);

  it('has one line for a request, and at debug level its SQL, with no value or token', async () => {
    const verbose = await service.another({ LOG_LEVEL: 'debug', SLOW_STATEMENT_MS: '60000' });
    await Promise.all([post(service, 'a'), post(verbose, 'b'), post(verbose, 'c')]);
    const request = { msg: 'request', method: 'POST', path: '/notes', status: 200 };
    expect(linesOf(service, 'a').filter(({ msg }) => msg !== 'slow statement')).toMatchObject([request]);
    for (const id of ['b', 'c']) {
      expect(linesOf(verbose, id)).toMatchObject([{ sql: 'insert into notes (id, content) values (?, ?)' }, request]);
    }
    verbose.context.log.info({ password: 'private', headers: { authorization: 'private' } }, 'careless');
    expect(JSON.stringify(verbose.logs)).not.toMatch(/private|Bearer/);
  });

  it('has slow statements as warnings', async () => {
    const instance = await service.another({ SLOW_STATEMENT_MS: '0' });
    await post(instance, 'd');
    expect(instance.logs).toContainEqual(expect.objectContaining({ level: 40, statement: 'notes.add' }));
  });

  it('takes no request id that could pass for something else', async () => {
    for (const id of ['a "b"', 'x'.repeat(129)]) {
      expect((await post(service, id)).headers['x-request-id']).toMatch(/^[\da-f-]{36}$/);
    }
  });
});

it('gives metrics to the scrape token, which can be kept in a file and opens nothing else', async () => {
  const folder = scratchFolder({ token: 'the-token-of-the-scraper\n' });
  onTestFinished(() => folder.remove());
  const instance = await service.another({ SCRAPE_TOKEN_FILE: join(folder.path, 'token') });
  const scraper = instance.withToken('the-token-of-the-scraper');
  await instance.admin('GET /notes/424242');
  const { body } = await scraper('GET /metrics');
  expect(body).toContain('http_request_duration_seconds_count{method="GET",route="/notes/:id",status="200"} 1');
  expect(body).toContain('tybatis_statement_duration_seconds_count{datasource="notes",statement="notes.content"} 1');
  expect(body).toContain('tybatis_pool_connections_limit{datasource="notes",pool="primary"} 10');
  expect(body).toContain('tybatis_cache_available{datasource="notes"}');
  expect((await scraper('GET /monitor/data')).status).toBe(200);
  expectProblem(await scraper('GET /notes/1'), 401);
  expectProblem(await instance.withToken('the-token-of-the-scrapee')('GET /metrics'), 401);
});

it("puts a statement's span inside its request's, and tells peers of the trace, once a provider is registered", async () => {
  const exporter = new InMemorySpanExporter();
  trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }));
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  propagation.setGlobalPropagator({
    inject: (active, headers) => (headers['x-span'] = trace.getSpanContext(active).spanId),
    extract: (active) => active,
    fields: () => [],
  });
  onTestFinished(() => [trace, context, propagation].forEach((api) => api.disable()));
  await (
    await service.as(7)
  )('POST /notes', newNote());
  const spanNamed = (name) =>
    vi.waitUntil(() => exporter.getFinishedSpans().find((span) => span.name === name), patience);
  const [request, statement] = [await spanNamed('POST /notes'), await spanNamed('notes.add')];
  expect(statement.parentSpanContext.spanId).toBe(request.spanContext().spanId);
  await service.admin('GET /me');
  expect(service.peers.calls[0].headers['x-span']).toBe((await spanNamed('GET /me')).spanContext().spanId);
});
