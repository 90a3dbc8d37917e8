import { unpackedProgram } from './sources/debian-packages.js';
import { MissingServerError } from './sources/find-server.js';
import { installedProgram, type Program } from './sources/programs.js';
import type { WantedServer } from './sources/wanted-server.js';

const HAPROXY: WantedServer = {
  title: 'HAProxy',
  programs: ['haproxy'],
  image: 'haproxy',
  debianPackages: ['haproxy'],
  howToInstall: 'apt install haproxy, dnf install haproxy, or brew install haproxy',
};

/** The installed HAProxy, or else Debian's. Not a container's, which can reach this machine's loopback only on Linux. */
export async function findHaproxy(): Promise<Program> {
  const program = (await installedProgram(HAPROXY)) ?? (await unpackedProgram(HAPROXY));
  if (program === undefined) throw new MissingServerError(`HAProxy is not installed: ${HAPROXY.howToInstall}.`);
  return program;
}
