import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { freePort, LOOPBACK } from './free-port.js';
import { startLocalServer, type LocalServer, type ServerOptions } from './local-server.js';
import { run } from './run.js';
import type { ServerCommand } from './server-process.js';
import { unpackedProgram } from './sources/debian-packages.js';
import { CONTAINER_ADDRESS, dockerCommand } from './sources/docker.js';
import { findServer } from './sources/find-server.js';
import { findExecutable, installedProgram, type Program } from './sources/programs.js';
import type { WantedServer } from './sources/wanted-server.js';
import { giveFolder, serverAccount, withinReach } from './unprivileged.js';

/** Debian has a folder for each version. The newest comes first. */
function versionFolders(root: string): string[] {
  const base = join(root, 'usr/lib/postgresql');
  const versions = existsSync(base) ? readdirSync(base) : [];
  return versions.sort((a, b) => Number(b) - Number(a)).map((version) => join(base, version, 'bin'));
}

const POSTGRES: WantedServer = {
  title: 'PostgreSQL',
  programs: ['postgres'],
  folders: versionFolders,
  image: 'postgres:17',
  debianPackages: ['postgresql'],
  howToInstall: 'apt install postgresql, dnf install postgresql-server postgresql-contrib, or brew install postgresql',
};

const PGBOUNCER: WantedServer = {
  title: 'PgBouncer',
  programs: ['pgbouncer'],
  image: '',
  debianPackages: ['pgbouncer'],
  howToInstall: '',
};

// The zone is not UTC, so that a client which leaves its session's zone to the server is found out.
const SETTINGS = ['unix_socket_directories=', 'timezone=<+0545>-05:45', 'max_connections=300', 'jit=off'];
const TEMPORARY_SETTINGS = ['fsync=off', 'full_page_writes=off', 'shared_buffers=32MB'];
const INITDB_ARGS = ['--encoding=UTF8', `--locale=${process.platform === 'linux' ? 'C.UTF-8' : 'C'}`, '--no-sync'];

// The passing server with which a Docker image sets up its data listens on no port.
const READY = /listening on IPv4[\s\S]*ready to accept (?:read-only )?connections/;

function sibling({ path, env }: Program, name: string): Program | undefined {
  const found = findExecutable([name], [dirname(realpathSync(path))]);
  return found === undefined ? undefined : { path: found, env };
}

/** A program that comes with the server, such as `psql`. Undefined where Docker runs the server. */
export async function postgresProgram(name: string): Promise<Program | undefined> {
  const server = await findServer(POSTGRES);
  return 'image' in server ? undefined : sibling(server, name);
}

/** Starts PostgreSQL on loopback. Its URL is that of the superuser `postgres`, with no password and no database. */
export async function startPostgres(options: ServerOptions = {}): Promise<LocalServer> {
  let server = await findServer(POSTGRES);

  async function prepare(dataDir: string): Promise<void> {
    await giveFolder(dataDir);
    if ('image' in server) return;
    server = await withinReach(server, dataDir);
    if (existsSync(join(dataDir, 'data', 'PG_VERSION'))) return;
    const initdb = sibling(server, 'initdb');
    if (!initdb) throw new Error(`${server.path} came without initdb. Install it too.`);
    const args = ['--pgdata=data', '--username=postgres', '--auth=trust', ...INITDB_ARGS];
    await run(initdb.path, args, { cwd: dataDir, env: initdb.env, ...serverAccount });
  }

  function command(dataDir: string, port: number): ServerCommand {
    const address = 'image' in server ? CONTAINER_ADDRESS : LOOPBACK;
    const speed = options.dataDir === undefined ? TEMPORARY_SETTINGS : [];
    // The image sets its data up through its own socket.
    const common = 'image' in server ? SETTINGS.slice(1) : SETTINGS;
    const settings = [`listen_addresses=${address}`, `port=${port}`, 'lc_messages=C', ...common, ...speed];
    const args = [...settings.flatMap((setting) => ['-c', setting]), ...(options.args ?? [])];
    const data = join(dataDir, 'data');
    if (!('image' in server)) {
      return { command: server.path, args: ['-D', data, ...args], env: server.env, account: serverAccount };
    }
    const variables = [`PGDATA=${data}`, `PGPORT=${port}`, 'POSTGRES_HOST_AUTH_METHOD=trust'];
    const dockerArgs = [...variables, `POSTGRES_INITDB_ARGS=${INITDB_ARGS.join(' ')}`].map((pair) => `--env=${pair}`);
    // Started as root, the image would change to a user that cannot enter the folder.
    if (serverAccount) dockerArgs.push(`--user=${serverAccount.uid}:${serverAccount.gid}`);
    return dockerCommand(server, { dataDir, port, args, dockerArgs });
  }

  return startLocalServer(
    {
      name: 'postgres',
      ready: READY,
      // At SIGTERM it would wait for its clients to leave.
      signals: ['SIGINT', 'SIGQUIT'],
      url: (port) => `postgres://postgres@${LOOPBACK}:${port}`,
      prepare,
      command,
    },
    options,
  );
}

/** Starts PgBouncer in transaction mode, with `poolSize` connections to the server. Undefined if it cannot be had. */
export async function startPgBouncer(serverUrl: string, poolSize: number): Promise<LocalServer | undefined> {
  const found = (await installedProgram(PGBOUNCER)) ?? (await unpackedProgram(PGBOUNCER).catch(() => undefined));
  if (!found) return undefined;
  let program = found;
  const { hostname, port: serverPort, username, password } = new URL(serverUrl);
  const account = `user=${decodeURIComponent(username)}${password && ` password=${decodeURIComponent(password)}`}`;
  const port = await freePort();
  const configuration = `[databases]
* = host=${hostname} port=${serverPort || 5432} ${account}
[pgbouncer]
listen_addr = ${LOOPBACK}
listen_port = ${port}
unix_socket_dir =
auth_type = any
pool_mode = transaction
server_round_robin = 1
default_pool_size = ${poolSize}
`;
  return startLocalServer(
    {
      name: 'pgbouncer',
      ready: /process up/,
      url: () => `postgres://${username}@${LOOPBACK}:${port}`,
      async prepare(dataDir): Promise<void> {
        await giveFolder(dataDir);
        program = await withinReach(found, dataDir);
        await writeFile(join(dataDir, 'pgbouncer.ini'), configuration, { mode: 0o644 });
      },
      command: () => ({ command: program.path, args: ['pgbouncer.ini'], env: program.env, account: serverAccount }),
    },
    { port },
  );
}
