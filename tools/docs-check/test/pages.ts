import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const root = join(import.meta.dirname, '../../..');

function codeBlocks(text) {
  return Array.from(text.matchAll(/^```(\w+)(.*)\n([^]*?)^```$/gm), (match) => ({
    language: match[1],
    file: /\bfile=(\S+)/.exec(match[2])?.[1],
    isCompileOnly: match[2].includes('compile-only'),
    code: match[3],
    line: text.slice(0, match.index).split('\n').length,
  }));
}

const docs = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));

const paths = ['README.md', 'CHANGELOG.md', 'CONTRIBUTING.md', ...docs.map((name) => `docs/${name}`)];

export const pages = paths.map((path) => {
  const text = readFileSync(join(root, path), 'utf8');
  return { path, text, blocks: codeBlocks(text) };
});

export const pageAt = (path) => pages.find((page) => page.path === path);

/** Their examples need files that the command writes, so walk-throughs.test.ts runs them. */
export const walkThroughs = { readme: pageAt('README.md'), tutorial: pageAt('docs/tutorial.md') };
