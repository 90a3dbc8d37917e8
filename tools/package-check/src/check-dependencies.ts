import assert from 'node:assert/strict';
import { devDependencies, type Consumer } from './consumer.js';

// mysql2 has Node's types as a peer.
const ALLOWED = ['@types/node'];

export async function checkDependencies(consumer: Consumer): Promise<void> {
  const installed = JSON.parse(await consumer.run('npm', 'query', '*')) as { name: string }[];
  const unwanted = installed
    .map(({ name }) => name)
    .filter((name) => name in devDependencies || /^@(fastify|nx|vitest)\//.test(name))
    .filter((name) => !ALLOWED.includes(name));
  assert.deepEqual(unwanted, [], `These came with the package: ${unwanted.join(', ')}`);
}
