import { readdirSync, readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { scratchFolder } from '@tybatis/testing';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { cachedFolder } from '../src/cached-folder.js';
import { findServer } from '../src/sources/find-server.js';

let home;

beforeEach(() => {
  home = scratchFolder();
  vi.stubEnv('XDG_CACHE_HOME', home.path);
});

afterEach(() => {
  vi.unstubAllEnvs();
  home.remove();
});

it('callers that fill a cached folder at once all get the same whole one', async () => {
  const fill = (text) => async (folder) => {
    for (const name of ['a', 'b']) await writeFile(join(folder, name), text);
  };
  const folders = await Promise.all(['1', '2', '3'].map((text) => cachedFolder('tool', fill(text))));
  const [folder] = folders;
  expect(new Set(folders).size).toBe(1);
  expect(readFileSync(join(folder, 'a'), 'utf8')).toBe(readFileSync(join(folder, 'b'), 'utf8'));
  expect(readdirSync(dirname(folder))).toEqual(['tool']);
});

it('a failed fill leaves nothing in the cache', async () => {
  await expect(cachedFolder('tool', () => Promise.reject(new Error('no network')))).rejects.toThrow('no network');
  expect(readdirSync(join(home.path, 'tybatis'))).toEqual([]);
});

it('with no program, Docker or apt, the error says what to install', async () => {
  vi.stubEnv('PATH', home.path);
  const wanted = {
    title: 'Sample',
    programs: ['no-such-server'],
    image: 'sample',
    debianPackages: [],
    howToInstall: 'brew install it',
  };
  await expect(findServer(wanted)).rejects.toThrow(/Sample is not installed.*brew install it/);
});
