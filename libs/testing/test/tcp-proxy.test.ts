import { randomUUID } from 'node:crypto';
import { patience, sharedRedisUrl, tcpProxy } from '@tybatis/testing';
import { Redis } from 'ioredis';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';

let proxy, direct, proxied, key;

beforeEach(async () => {
  const url = await sharedRedisUrl();
  proxy = await tcpProxy(url);
  direct = new Redis(url);
  proxied = new Redis(proxy.url, { maxRetriesPerRequest: 0 }).on('error', () => undefined);
  key = randomUUID();
  await proxied.ping();
});

afterEach(async () => {
  direct.disconnect();
  proxied.disconnect();
  await proxy.close();
});

it('holds a request while it hangs, and delivers it late', async () => {
  proxy.hang();
  const late = proxied.incr(key);
  expect(await direct.incr(key)).toBe(1);
  expect(await direct.incr(key)).toBe(2);
  proxy.restore();
  expect(await late).toBe(3);
});

it('breaks connections until it is restored', async () => {
  proxy.cut();
  await expect(proxied.ping()).rejects.toThrow();
  proxy.restore();
  expect(await vi.waitFor(() => proxied.ping(), patience)).toBe('PONG');
});

it('lets a matching request through and loses its reply', async () => {
  const swallowed = proxy.swallowReply(/incr/i);
  expect(await proxied.get(key)).toBeNull();
  await expect(proxied.incr(key)).rejects.toThrow();
  await swallowed;
  expect(await direct.get(key)).toBe('1');
});
