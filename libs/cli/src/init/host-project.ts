import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { TybatisError } from 'tybatis';
import { parseJson, readText } from '../project/read-json.js';

export type TestRunner = 'vitest' | 'jest' | 'node:test';

/** What the folder holds already, as far as the new files must fit it. */
export interface HostProject {
  readonly isModule: boolean;
  readonly runner: TestRunner;
  /** What its package.json depends on. */
  readonly packages: ReadonlySet<string>;
  /** The number for a migration that comes after all of its own. */
  readonly nextMigration: string;
}

interface Manifest {
  readonly type?: unknown;
  readonly dependencies?: object;
  readonly devDependencies?: object;
}

async function readManifest(file: string): Promise<Manifest> {
  // `init` writes the missing one.
  if (!existsSync(file)) return { type: 'module' };
  const manifest = parseJson(await readText(file), file);
  if (typeof manifest === 'object' && manifest !== null && !Array.isArray(manifest)) return manifest;
  throw new TybatisError('INVALID_CONFIG', `${file} must hold an object`);
}

async function nextMigration(folder: string): Promise<string> {
  const numbers = (existsSync(folder) ? await readdir(folder) : []).flatMap((name) => /^\d+/.exec(name) ?? []);
  const last = numbers.reduce((most, number) => (BigInt(number) >= BigInt(most) ? number : most), '000');
  return String(BigInt(last) + 1n).padStart(last.length, '0');
}

export async function readHostProject(folder: string): Promise<HostProject> {
  const { type, dependencies, devDependencies } = await readManifest(join(folder, 'package.json'));
  const packages = new Set(Object.keys({ ...dependencies, ...devDependencies }));
  return {
    isModule: type === 'module',
    runner: (['vitest', 'jest'] as const).find((name) => packages.has(name)) ?? 'node:test',
    packages,
    nextMigration: await nextMigration(join(folder, 'migrations')),
  };
}
