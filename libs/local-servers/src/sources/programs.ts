import { accessSync, constants } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { run } from '../run.js';
import type { WantedServer } from './wanted-server.js';

/** A server's program on this machine, and the environment it needs. */
export interface Program {
  readonly path: string;
  readonly env: NodeJS.ProcessEnv;
  /** The folder in the user's cache that holds it and all that it needs, if it was unpacked there. */
  readonly root?: string;
}

/** Servers are installed in sbin folders, which only root has on its PATH. */
export function searchPath(): string[] {
  return [...(process.env.PATH ?? '').split(delimiter).filter(Boolean), '/usr/sbin', '/usr/local/sbin'];
}

/** The path of the first of `names` that is in one of `folders` and can be run. */
export function findExecutable(names: readonly string[], folders: readonly string[]): string | undefined {
  return executables(names, folders)[0];
}

/** The program that the server's variable names, or else the first on PATH that is this server. */
export async function installedProgram(wanted: WantedServer): Promise<Program | undefined> {
  const named = wanted.variable === undefined ? undefined : process.env[wanted.variable];
  const folders = [...searchPath(), ...(wanted.folders?.('/') ?? [])];
  if (!named) return firstThatIs(wanted, executables(wanted.programs, folders));

  const paths = named.includes('/') ? [resolve(named)] : executables([named], searchPath());
  const program = await firstThatIs(wanted, paths);
  if (program === undefined) {
    throw new Error(`${wanted.variable} must name the server program of ${wanted.title}, and ${named} is not one.`);
  }
  return program;
}

/** The line that a database server prints for `--version`. */
export function versionOf({ path, env }: Program): Promise<string> {
  return run(path, ['--no-defaults', '--version'], { env });
}

async function firstThatIs({ version }: WantedServer, paths: readonly string[]): Promise<Program | undefined> {
  for (const path of paths) {
    const program = { path, env: process.env };
    if (version === undefined || version.test(await versionOf(program).catch(() => ''))) return program;
  }
  return undefined;
}

function executables(names: readonly string[], folders: readonly string[]): string[] {
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).filter(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
