import { join } from 'node:path';
import { LOOPBACK } from './free-port.js';
import { startLocalServer, type LocalServer, type ServerOptions } from './local-server.js';
import { createDataFolder, isolationArgs } from './mariadb-data.js';
import type { ServerCommand } from './server-process.js';
import { CONTAINER_ADDRESS, dockerCommand } from './sources/docker.js';
import { findServer, type WantedServer } from './sources/find-server.js';

const IMAGE = 'mariadb:10.11';

const MARIADB: WantedServer = {
  title: 'MariaDB or MySQL',
  programs: ['mariadbd', 'mysqld'],
  debianPackages: ['mariadb-server-core', 'mariadb-client-core'],
  howToInstall: 'apt install mariadb-server, dnf install mariadb-server, or brew install mariadb',
};

// "loose" makes a server ignore an option that only the other of MariaDB and MySQL has.
const COMMON_ARGS = [
  '--character-set-server=utf8mb4',
  '--default-time-zone=+00:00',
  '--max-connections=500',
  '--loose-mysqlx=OFF',
];

const DURABLE_ARGS = ['--innodb-flush-log-at-trx-commit=1', '--innodb-buffer-pool-size=256M'];

// A commit still survives the server's being killed, though not the machine's.
const TEMPORARY_ARGS = [
  '--innodb-flush-log-at-trx-commit=2',
  '--innodb-doublewrite=0',
  '--innodb-buffer-pool-size=64M',
  '--innodb-log-file-size=16M',
  '--key-buffer-size=1M',
  '--loose-aria-pagecache-buffer-size=8M',
  '--loose-debug-no-sync',
];

// Port 0 is the passing server with which a Docker image sets up its data.
const READY = /ready for connections\.\s+Version:.*port: [1-9]/;

/** Starts a MariaDB, or a MySQL if that is what is installed, on loopback. Its URL is root's, with no password. */
export async function startMariaDb(options: ServerOptions = {}): Promise<LocalServer> {
  const program = await findServer(MARIADB);

  async function prepare(dataDir: string): Promise<void> {
    if (program !== 'docker') await createDataFolder(program, join(dataDir, 'data'));
  }

  function command(dataDir: string, port: number): ServerCommand {
    const args = [
      `--bind-address=${program === 'docker' ? CONTAINER_ADDRESS : LOOPBACK}`,
      `--port=${port}`,
      `--datadir=${join(dataDir, 'data')}`,
      // A starting server deletes the temporary tables it finds, so servers cannot share this folder.
      `--tmpdir=${dataDir}`,
      ...COMMON_ARGS,
      ...(options.dataDir === undefined ? TEMPORARY_ARGS : DURABLE_ARGS),
      ...(options.args ?? []),
    ];
    if (program === 'docker') {
      return dockerCommand(IMAGE, { dataDir, port, args, variables: ['MARIADB_ALLOW_EMPTY_ROOT_PASSWORD=1'] });
    }
    // The socket is named relative to the data, because its path may not be longer than about 100 bytes.
    return {
      command: program.path,
      args: [...isolationArgs(program), '--socket=server.sock', ...args],
      env: program.env,
    };
  }

  return startLocalServer(
    { name: 'mariadb', ready: READY, url: (port) => `mysql://root@${LOOPBACK}:${port}`, prepare, command },
    options,
  );
}
