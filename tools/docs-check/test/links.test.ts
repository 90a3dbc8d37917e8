import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { pageAt, pages, root } from './pages.js';

function linksOf({ text }) {
  const prose = text.replace(/^```[^]*?^```$/gm, '').replace(/`[^`\n]*`/g, '');
  return Array.from(prose.matchAll(/\]\((?!https?:)([^)\s]+)\)/g), ([, target]) => target);
}

function anchorsOf(file) {
  const headings = readFileSync(file, 'utf8').matchAll(/^#+ (.*)$/gm);
  return Array.from(headings, ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test.for(pages.map((page) => [page.path, page]))('the links of %s lead somewhere', ([, page]) => {
  const broken = linksOf(page).filter((link) => {
    const [path, anchor] = link.split('#');
    const file = path === '' ? join(root, page.path) : join(root, dirname(page.path), path);
    return !existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test('the index leads to every page of the manual', () => {
  const index = pageAt('docs/README.md');
  const others = pages.filter((page) => page !== index && page.path.startsWith('docs/'));
  expect(linksOf(index)).toEqual(expect.arrayContaining(others.map(({ path }) => basename(path))));
});
