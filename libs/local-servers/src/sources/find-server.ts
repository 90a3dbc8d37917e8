import { condaProgram } from './conda-forge.js';
import { unpackedProgram } from './debian-packages.js';
import { dockerImage, type Image } from './docker.js';
import { installedProgram, type Program } from './programs.js';
import type { WantedServer } from './wanted-server.js';

/** No source has the server. The message says what to install. */
export class MissingServerError extends Error {}

/** Each gives nothing if this machine lacks the tool that it needs, and throws if the tool fails. */
const DOWNLOADS = [dockerImage, condaProgram, unpackedProgram];

const found = new Map<WantedServer, Promise<Program | Image>>();

/** An installed program, else Docker's image, else packages put in the user's cache. Looks once for each server. */
export function findServer(wanted: WantedServer): Promise<Program | Image> {
  const finding = found.get(wanted) ?? search(wanted);
  found.set(wanted, finding);
  return finding;
}

async function search(wanted: WantedServer): Promise<Program | Image> {
  const installed = await installedProgram(wanted);
  if (installed !== undefined) return installed;

  const failures: string[] = [];
  for (const download of DOWNLOADS) {
    const server = await download(wanted).catch((error: unknown) => void failures.push((error as Error).message));
    if (server !== undefined) return server;
  }
  const advice = `Install it (${wanted.howToInstall}), start Docker, or give the URL of a running server.`;
  throw new MissingServerError([`${wanted.title} is not installed. ${advice}`, ...failures].join('\n'));
}
