import { join } from 'node:path';
import { scratchFolder } from '@tybatis/testing';
import { onTestFinished } from 'vitest';
import { sqlite } from '../src/index.js';

export function open(location = ':memory:', options = {}) {
  const source = sqlite(location, { closeTimeoutMs: 100, ...options });
  onTestFinished(() => source.close());
  return source;
}

export function folder(files = {}) {
  const scratch = scratchFolder(files);
  onTestFinished(() => scratch.remove());
  return scratch.path;
}

export const newFile = () => join(folder(), 'shop.db');

export const rows = async (target, sql, values: unknown[] = [], extra = {}) =>
  (await target.execute({ sql, values, ...extra }, 'primary')).resultSets[0]?.rows;
