import { LOOPBACK } from './free-port.js';
import { startLocalServer, type LocalServer, type ServerOptions } from './local-server.js';
import type { ServerCommand } from './server-process.js';
import { CONTAINER_ADDRESS, dockerCommand } from './sources/docker.js';
import { findServer } from './sources/find-server.js';
import type { WantedServer } from './sources/wanted-server.js';

const REDIS: WantedServer = {
  title: 'Redis',
  programs: ['redis-server', 'valkey-server'],
  image: 'redis:7',
  debianPackages: ['redis-server', 'redis-tools'],
  howToInstall: 'apt install redis-server, dnf install redis, or brew install redis',
};

export interface RedisOptions extends ServerOptions {
  /** A Sentinel cannot start without one. */
  readonly configFile?: string;
}

/** Starts a Redis on loopback, with no password. */
export async function startRedis(options: RedisOptions = {}): Promise<LocalServer> {
  const program = await findServer(REDIS);

  function command(dataDir: string, port: number): ServerCommand {
    const args = [
      ...(options.configFile === undefined ? [] : [options.configFile]),
      ...['--bind', 'image' in program ? CONTAINER_ADDRESS : LOOPBACK, '--port', String(port)],
      ...['--dir', dataDir, '--save', '', '--appendonly', options.dataDir === undefined ? 'no' : 'yes'],
      ...(options.args ?? []),
    ];
    if ('image' in program) return dockerCommand(program, { dataDir, port, args });
    return { command: program.path, args, env: program.env };
  }

  return startLocalServer(
    {
      name: 'redis',
      ready: /ready to accept connections|\+monitor master/i,
      url: (port) => `redis://${LOOPBACK}:${port}`,
      command,
    },
    options,
  );
}
