import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import type { Target } from './targets.js';
import { fromRoot } from './workspace.js';

const SOURCES = [
  '{apps,libs}/*/{src,mappers,migrations}/**',
  'tools/{build,launcher}/src/**',
  '{package,package-lock,tsconfig.base}.json',
];

// Not in dist, which is published.
const STAMPS = fromRoot('node_modules/.cache/build');

/** A hash of the names and contents of all that the build reads. */
export function sourceFingerprint(): string {
  const hash = createHash('sha256');
  for (const path of globSync(SOURCES, { cwd: fromRoot() }).sort()) {
    hash.update(`\0${path}\0`).update(readFileSync(fromRoot(path)));
  }
  return hash.digest('hex');
}

export function isFresh(target: Target, fingerprint: string): boolean {
  const stamp = join(STAMPS, target.name);
  return existsSync(fromRoot(target.output)) && existsSync(stamp) && readFileSync(stamp, 'utf8') === fingerprint;
}

export function markFresh(target: Target, fingerprint: string): void {
  mkdirSync(STAMPS, { recursive: true });
  writeFileSync(join(STAMPS, target.name), fingerprint);
}
