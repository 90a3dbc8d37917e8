import { scratchDatabase, tcpProxy } from '@tybatis/testing';
import { onTestFinished } from 'vitest';
import { mysql, type MysqlOptions } from '../src/index.js';

export function open(url: string, options: MysqlOptions = {}) {
  const source = mysql(url, { closeTimeoutMs: 500, ...options });
  onTestFinished(() => source.close());
  return source;
}

export async function database(schema = '', serverUrl?: string) {
  const scratch = await scratchDatabase(schema, serverUrl);
  onTestFinished(() => scratch.drop());
  return scratch;
}

export async function proxyTo(url: string) {
  const proxy = await tcpProxy(url);
  onTestFinished(() => proxy.close());
  return proxy;
}

export function run(target, sql: string, values: unknown[] = [], extra = {}) {
  return target.execute({ sql, values, ...extra }, 'primary');
}

/** The first cell, decoded. */
export async function cell(target, sql: string, values: unknown[] = [], extra = {}) {
  const [{ columns, rows }] = (await run(target, sql, values, extra)).resultSets;
  const raw = rows[0]?.[0];
  return raw === null || !columns[0].decode ? raw : columns[0].decode(raw);
}
