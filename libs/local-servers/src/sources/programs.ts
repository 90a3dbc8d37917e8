import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';

/** A server's program on this machine, and the environment it needs. */
export interface Program {
  readonly path: string;
  readonly env: NodeJS.ProcessEnv;
}

/** Servers are installed in sbin folders, which only root has on its PATH. */
export function searchPath(): string[] {
  return [...(process.env.PATH ?? '').split(delimiter).filter(Boolean), '/usr/sbin', '/usr/local/sbin'];
}

/** The path of the first of `names` that is in one of `folders` and can be run. */
export function findExecutable(names: readonly string[], folders: readonly string[]): string | undefined {
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
