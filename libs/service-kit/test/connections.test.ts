import { once } from 'node:events';
import { connect } from 'node:net';
import { patience } from '@tybatis/testing';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { heldRequests, sampleService } from './sample/service.js';
import { tokenFor, useService } from './support/index.js';

const service = useService(sampleService, 'sqlite');
const authorization = `Authorization: Bearer ${await tokenFor(7)}`;
const get = (path) => `GET ${path} HTTP/1.1\r\nHost: test\r\n${authorization}\r\n\r\n`;
const halfPost = `POST /notes HTTP/1.1\r\nHost: test\r\n${authorization}\r\nContent-Type: application/json\r\nContent-Length: 99\r\n\r\n{`;

async function listening(variables = {}) {
  const instance = await service.another(variables);
  await instance.app.listen({ host: '127.0.0.1', port: 0 });
  /** `received` grows with what the service sends. */
  async function open(text = '') {
    const accepted = once(instance.app.server, 'connection');
    const socket = connect(instance.app.server.address().port, '127.0.0.1').on('error', () => undefined);
    onTestFinished(() => void socket.destroy());
    const client = { socket, received: '', closed: new Promise((resolve) => socket.on('close', resolve)) };
    socket.on('data', (bytes) => (client.received += bytes)).write(text);
    await accepted;
    return client;
  }
  return { ...instance, open };
}

describe('a service that is stopping', () => {
  it('answers on kept connections and then ends them, also where the request came before', async () => {
    const { open, drain } = await listening();
    const [kept, busy] = [await open(get('/notes/1')), await open(get('/held'))];
    await vi.waitUntil(() => kept.received.endsWith('}') && heldRequests.length === 1, patience);
    expect(kept.received).toMatch(/^connection: keep-alive/im);
    kept.received = '';
    drain();
    kept.socket.write(get('/notes/1'));
    heldRequests.pop()();
    for (const client of [kept, busy]) {
      await client.closed;
      expect(client.received).toMatch(/^HTTP\/1.1 200.*^connection: close/ims);
    }
  });

  it('does not wait for a connection that never spoke, or one that is idle', async () => {
    const { open, app } = await listening();
    const [silent, idle] = [await open(), await open(get('/notes/1'))];
    await vi.waitUntil(() => idle.received.endsWith('}'), patience);
    await app.close();
    await Promise.all([silent.closed, idle.closed]);
    expect(silent.received).toBe('');
  });
});

it('gives a request 30 seconds to arrive, headers and body alike', async () => {
  const { open, app } = await listening();
  expect(app.server).toMatchObject({
    requestTimeout: 30_000,
    headersTimeout: 30_000,
    connectionsCheckingInterval: 500,
  });
  Object.assign(app.server, { requestTimeout: 100, headersTimeout: 100 });
  for (const client of [await open('GET /notes/1 HT'), await open(halfPost)]) {
    await client.closed;
    expect(client.received).toMatch(/^HTTP\/1.1 408/);
  }
});

it.each([{}, { TRUSTED_PROXIES: '127.0.0.1' }])('takes a client that hangs up for no error, with %o', async (set) => {
  const { open, logs, app } = await listening(set);
  const requests = [];
  app.server.on('request', (request) => requests.push(request));
  const clients = [await open(halfPost), await open(get('/held'))];
  await vi.waitUntil(() => requests.length === 2 && heldRequests.length === 1, patience);
  for (const { socket } of clients) socket.resetAndDestroy();
  await vi.waitUntil(() => requests.every(({ socket }) => socket.destroyed), patience);
  expect(requests.map(({ socket }) => socket.remoteAddress)).toEqual(['127.0.0.1', '127.0.0.1']);
  heldRequests.pop()();
  await app.close();
  expect(logs.filter(({ level, err }) => level > 40 || err)).toEqual([]);
});
