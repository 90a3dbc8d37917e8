import { LOOPBACK } from './free-port.js';
import { startLocalServer, type LocalServer, type ServerOptions } from './local-server.js';
import { createDataFolder, dataFolder, isolationArgs } from './mysql-data.js';
import { FLAVORS, type Flavor } from './mysql-flavors.js';
import type { ServerCommand } from './server-process.js';
import { CONTAINER_ADDRESS, dockerCommand } from './sources/docker.js';
import { findServer } from './sources/find-server.js';
import { installedProgram, versionOf } from './sources/programs.js';

const COMMON_ARGS = ['--character-set-server=utf8mb4', '--default-time-zone=+00:00', '--max-connections=500'];

const DURABLE_ARGS = ['--innodb-flush-log-at-trx-commit=1', '--innodb-buffer-pool-size=256M'];

// A commit still survives the server's being killed, though not the machine's.
const TEMPORARY_ARGS = [
  '--innodb-flush-log-at-trx-commit=2',
  '--innodb-doublewrite=0',
  '--innodb-buffer-pool-size=64M',
  '--key-buffer-size=1M',
];

// Port 0 is the passing server with which a Docker image sets up its data.
const READY = /ready for connections\.\s+Version:.*port: [1-9]/;

/** Whether the server's program is on this machine, so that nothing would be downloaded. */
export async function isInstalled(flavor: Flavor): Promise<boolean> {
  return (await installedProgram(FLAVORS[flavor])) !== undefined;
}

/** Finds or downloads the server without starting it, and gives its name and version, such as `MySQL 8.4.2`. */
export async function obtainServer(flavor: Flavor): Promise<string> {
  const server = await findServer(FLAVORS[flavor]);
  const { title } = FLAVORS[flavor];
  if ('image' in server) return `${title} from the image ${server.image}`;
  return `${title} ${/Ver ([\d.]+)/.exec(await versionOf(server))?.[1] ?? 'of an unknown version'}`;
}

/** Starts Oracle's MySQL or MariaDB on loopback. Its URL is root's, with no password. */
export async function startDatabase(flavor: Flavor, options: ServerOptions = {}): Promise<LocalServer> {
  const traits = FLAVORS[flavor];
  const server = await findServer(traits);

  function command(dataDir: string, port: number): ServerCommand {
    const args = [
      `--bind-address=${'image' in server ? CONTAINER_ADDRESS : LOOPBACK}`,
      `--port=${port}`,
      `--datadir=${dataFolder(dataDir)}`,
      // A starting server deletes the temporary tables it finds, so servers cannot share this folder.
      `--tmpdir=${dataDir}`,
      ...COMMON_ARGS,
      ...traits.args,
      ...(options.dataDir === undefined ? [...TEMPORARY_ARGS, ...traits.temporaryArgs] : DURABLE_ARGS),
      ...(options.args ?? []),
    ];
    if ('image' in server) return dockerCommand(server, { dataDir, port, args, dockerArgs: traits.dockerArgs });
    // The socket is named relative to the data, because its path may not be longer than about 100 bytes.
    return { command: server.path, args: [...isolationArgs(server), '--socket=server.sock', ...args], env: server.env };
  }

  return startLocalServer(
    {
      name: flavor,
      ready: READY,
      url: (port) => `mysql://root@${LOOPBACK}:${port}`,
      prepare: (dataDir) => createDataFolder(flavor, server, dataDir),
      command,
    },
    options,
  );
}
