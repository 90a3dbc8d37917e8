import { symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { loadMappers } from '../../src/read/load-mappers.js';
import { resolveEnvironment } from '../../src/model/resolve-environment.js';
import { folderWith, mapper, refusalOf } from './mapper-files.js';

const file = (namespace) => mapper('<select id="s">select 1</select>', namespace);
const load = (...sources) => loadMappers(sources, resolveEnvironment());
const namespacesOf = async (...sources) => [...(await load(...sources)).statements.values()].map((s) => s.namespace);

test.for(['plain', 'My Mappers', 'app (2)', '[id]', '{a,b}', '!new', 'a+b@(x)', '매퍼 #1 100%', '.hidden'])(
  'the folder %s can be named as a folder, in a glob or in a URL',
  async (name) => {
    const root = join(folderWith({ [`${name}/a.xml`]: file('a'), [`${name}/sub/b [1].xml`]: file('b') }), name);
    expect(await namespacesOf(root)).toEqual(['a', 'b']);
    expect(await namespacesOf(pathToFileURL(root))).toEqual(['a', 'b']);
    expect(await namespacesOf(join(root, '**/*.xml'))).toEqual(['a', 'b']);
    expect(await namespacesOf(`./${relative('.', root)}/*.xml`)).toEqual(['a']);
    expect(await namespacesOf(join(root, 'sub/b [1].xml'))).toEqual(['b']);
  },
);

test('a file that several sources reach is loaded once', async () => {
  const root = folderWith({ 'real/a.xml': file('a') });
  symlinkSync(join(root, 'real'), join(root, 'link'));
  expect(await namespacesOf(root, join(root, 'link/a.xml'), join(root, '*/*.xml'))).toEqual(['a']);
});

test('a folder or glob passes over what is no mapper', async () => {
  const root = folderWith({
    'A.XML': file('a'),
    'b.mapper': file('b'),
    'logback.xml': '<configuration/>',
    'notes.txt': '<',
    '._A.xml': 'junk',
    'node_modules/x/c.xml': file('c'),
  });
  expect(await namespacesOf(root)).toEqual(['a']);
  expect(await namespacesOf(join(root, '*'))).toEqual(['a']);
  expect(await namespacesOf(join(root, '*.mapper'))).toEqual(['b']);
  expect((await refusalOf(load(join(root, 'logback.xml')))).message).toContain('must be <mapper>, not <configuration>');
});

test.for(['missing.xml', 'missing/**/*.xml', '*.xml', 'other', ''])(
  '"%s" matches nothing and says so',
  async (name) => {
    const source = join(folderWith({ 'other/pom.xml': '<project/>' }), name);
    expect((await refusalOf(load(source), 'INVALID_CONFIG')).message).toBe(`no mapper file matches "${source}"`);
  },
);

test('a relative glob that matches nothing names the folder it was tried in', async () => {
  expect((await refusalOf(load('nowhere/*.xml'), 'INVALID_CONFIG')).message).toContain(process.cwd());
});

test.for([[undefined], [42], [{}], [class Bare {}]])('%s is no mapper', async ([source]) => {
  expect((await refusalOf(load(source), 'INVALID_CONFIG')).message).toContain('@Mapper');
});
