import { dirname } from 'node:path';
import { FLAVORS, type Flavor } from './mysql-flavors.js';
import { condaProgram } from './sources/conda-forge.js';
import { unpackedProgram } from './sources/debian-packages.js';
import { findExecutable, installedProgram, type Program } from './sources/programs.js';
import type { WantedServer } from './sources/wanted-server.js';

const unused = { title: '', image: '', howToInstall: '' };

const CLIENTS: Readonly<Record<Flavor | 'sqlite', WantedServer>> = {
  // These packages are the server's, so they are not downloaded twice.
  mariadb: { ...unused, programs: ['mariadb'], debianPackages: FLAVORS.mariadb.debianPackages },
  mysql: { ...unused, programs: ['mysql'], version: FLAVORS.mysql.version, condaPackages: ['mysql-client=8.4'] },
  sqlite: { ...unused, programs: ['sqlite3'], debianPackages: ['sqlite3'], condaPackages: ['sqlite'] },
};

/** A database's own command-line client: installed, or else put in the user's cache. Undefined if it cannot be had. */
export async function findClient(database: Flavor | 'sqlite'): Promise<Program | undefined> {
  const wanted = CLIENTS[database];
  const server = database === 'mysql' ? await installedProgram(FLAVORS.mysql) : undefined;
  const path = server && findExecutable(wanted.programs, [dirname(server.path)]);
  if (path !== undefined) return { path, env: process.env };
  for (const source of [installedProgram, unpackedProgram, condaProgram]) {
    const program = await source(wanted).catch(() => undefined);
    if (program) return program;
  }
  return undefined;
}
