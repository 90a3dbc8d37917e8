import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const ROOT = resolve(import.meta.dirname, '../../..');

export function fromRoot(...parts: string[]): string {
  return join(ROOT, ...parts);
}

export function readJson(path: string): unknown {
  return JSON.parse(readFileSync(fromRoot(path), 'utf8'));
}

/** The package's entry points: each one's file in dist/lib, without `.js`, and its source. */
export const PUBLIC_ENTRIES = {
  index: 'libs/mapper/src/index.ts',
  extend: 'libs/mapper/src/extend.ts',
  mysql: 'libs/mysql/src/index.ts',
  postgres: 'libs/postgres/src/index.ts',
  sqlite: 'libs/sqlite/src/index.ts',
  redis: 'libs/redis-cache/src/index.ts',
  fastify: 'libs/fastify/src/index.ts',
  nestjs: 'libs/nestjs/src/index.ts',
  testing: 'libs/test-transactions/src/index.ts',
};
