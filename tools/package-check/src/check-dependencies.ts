import assert from 'node:assert/strict';
import { lstat, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { devDependencies, type Consumer } from './consumer.js';

// mysql2 has Node's types as a peer.
const ALLOWED = ['@types/node'];

export async function checkDependencies(consumer: Consumer): Promise<void> {
  const installed = JSON.parse(await consumer.run('npm', 'query', '*')) as { name: string }[];
  const unwanted = installed
    .map(({ name }) => name)
    .filter((name) => name in devDependencies || /^@(fastify|nestjs|nx|vitest)\//.test(name))
    .filter((name) => !ALLOWED.includes(name));
  assert.deepEqual(unwanted, [], `These came with the package: ${unwanted.join(', ')}`);
}

const MOST_MEGABYTES = 50;
const BLOCK_BYTES = 4096;

/** The room that a bare install takes on a disk with blocks of 4 KB, whatever this disk has. */
export async function checkSize(consumer: Consumer): Promise<string> {
  const folder = join(consumer.folder, 'node_modules');
  let blocks = 0;
  for (const path of await readdir(folder, { recursive: true })) {
    blocks += Math.ceil((await lstat(join(folder, path))).size / BLOCK_BYTES);
  }
  const megabytes = (blocks * BLOCK_BYTES) / 2 ** 20;
  assert(megabytes < MOST_MEGABYTES, `It takes ${megabytes.toFixed(1)} MB, and may take ${MOST_MEGABYTES}.`);
  return `${megabytes.toFixed(1)} MB`;
}
