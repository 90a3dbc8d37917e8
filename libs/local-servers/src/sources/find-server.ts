import { hasApt, unpackedProgram } from './debian-packages.js';
import { dockerAnswers } from './docker.js';
import { findExecutable, searchPath, type Program } from './programs.js';

export interface WantedServer {
  readonly title: string;
  /** The program's names, the preferred one first. */
  readonly programs: readonly string[];
  readonly debianPackages: readonly string[];
  readonly howToInstall: string;
}

const found = new Map<WantedServer, Promise<Program | 'docker'>>();

/** An installed program, else Docker, else the distribution's packages. Looks once for each server. */
export function findServer(wanted: WantedServer): Promise<Program | 'docker'> {
  const finding = found.get(wanted) ?? search(wanted);
  found.set(wanted, finding);
  return finding;
}

async function search(wanted: WantedServer): Promise<Program | 'docker'> {
  const path = findExecutable(wanted.programs, searchPath());
  if (path !== undefined) return { path, env: process.env };
  if (await dockerAnswers()) return 'docker';

  const advice =
    `${wanted.title} is not installed and no Docker engine answers. ` +
    `Install it (${wanted.howToInstall}), start Docker, or give the URL of a running server.`;
  if (!hasApt()) throw new Error(advice);
  try {
    return await unpackedProgram(wanted.programs, wanted.debianPackages);
  } catch (error) {
    throw new Error(`${advice}\nUnpacking the distribution's packages failed too. ${String(error)}`, { cause: error });
  }
}
