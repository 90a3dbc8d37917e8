import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { errorCodes } from '../../src/base/codes.js';
import { defaultSettings } from '../../src/model/settings.js';

function firstCells(page) {
  const text = readFileSync(new URL(`../../../../docs/${page}`, import.meta.url), 'utf8');
  return Array.from(text.matchAll(/^\| `(\w+)` /gm), ([, name]) => name);
}

test('the errors page lists exactly the error codes', () => {
  expect(
    firstCells('errors.md')
      .filter((name) => /^[A-Z]/.test(name))
      .sort(),
  ).toEqual([...errorCodes].sort());
});

test('the configuration page lists every setting', () => {
  expect(firstCells('configuration.md')).toEqual(expect.arrayContaining(Object.keys(defaultSettings)));
});
