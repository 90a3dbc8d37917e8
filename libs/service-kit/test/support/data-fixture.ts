import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { startService } from './running-service.js';
import { scratchStorage } from './storage.js';

/**
 * Restores the dumps that a released version left in `test/fixtures/VERSION`, starts today's service on them, and
 * expects the answers that version gave. Never edit a fixture: a release that changes the schema adds one.
 */
export async function expectFixtureOpens({ definition, engine, peers }, version) {
  const read = (name) => readFileSync(join(definition.folder, 'test/fixtures', version, name), 'utf8');
  const storage = await scratchStorage(engine, definition.dataSources);
  onTestFinished(() => storage.remove());
  for (const name of definition.dataSources) await storage.databases[name].query(read(`${name}.${engine}.sql`));

  const service = await startService(definition, { ...peers.variables, ...storage.variables });
  const answers = Object.entries<object>(JSON.parse(read('answers.json')));
  expect(answers).not.toEqual([]);
  for (const [route, answer] of answers) expect((await service.admin(route)).body, route).toMatchObject(answer);
  return service;
}
