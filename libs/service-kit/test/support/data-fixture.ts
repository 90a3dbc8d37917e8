import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { startService } from './running-service.js';
import { scratchStorage } from './storage.js';

/**
 * Restores the dumps that a released version left in `test/fixtures/VERSION`, starts today's service on them, and
 * expects the answers that version gave. Never edit a fixture: a release that changes the schema adds one.
 * `additions` has SQL by datasource, for rows that the version could have stored too. The answers are then expected of
 * single resources only.
 */
export async function expectFixtureOpens({ definition, engine, peers }, version, additions = {}) {
  const read = (name) => readFileSync(join(definition.folder, 'test/fixtures', version, name), 'utf8');
  const storage = await scratchStorage(engine, definition.dataSources);
  onTestFinished(() => storage.remove());
  for (const name of definition.dataSources) await storage.databases[name].query(read(`${name}.${engine}.sql`));
  for (const [name, sql] of Object.entries(additions)) await storage.databases[name].query(sql);

  const service = await startService(definition, { ...peers.variables, ...storage.variables });
  const answers = Object.entries<object>(JSON.parse(read('answers.json')));
  expect(answers).not.toEqual([]);
  const hasAdditions = Object.keys(additions).length > 0;
  for (const [route, answer] of answers) {
    if (!(hasAdditions && 'total' in answer)) expect((await service.admin(route)).body, route).toMatchObject(answer);
  }
  return service;
}
