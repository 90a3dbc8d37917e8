import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { LOOPBACK } from '../free-port.js';
import { run } from '../run.js';
import type { ServerCommand } from '../server-process.js';

// On the host's network, containers reach each other at the same addresses as native servers do. Only Linux has it.
const usesHostNetwork = process.platform === 'linux';

/** What a server binds inside its container. Either way, it is reached from this machine's loopback only. */
export const CONTAINER_ADDRESS = usesHostNetwork ? LOOPBACK : '0.0.0.0';

export function dockerAnswers(): Promise<boolean> {
  return run('docker', ['version', '--format', '{{.Server.Version}}'], { timeout: 10_000 }).then(
    () => true,
    () => false,
  );
}

export function dockerCommand(
  image: string,
  server: { dataDir: string; port: number; args: readonly string[]; variables?: readonly string[] },
): ServerCommand {
  const { dataDir, port, args, variables = [] } = server;
  const container = `tybatis-${randomUUID()}`;
  const network = usesHostNetwork ? '--network=host' : `--publish=${LOOPBACK}:${port}:${port}`;
  const user = process.getuid && process.getgid ? [`--user=${process.getuid()}:${process.getgid()}`] : [];
  // Mounted at their own paths, so that arguments which name files mean the same inside.
  const volumes = [tmpdir(), dataDir].map((folder) => `--volume=${folder}:${folder}`);
  const environment = variables.map((variable) => `--env=${variable}`);
  return {
    command: 'docker',
    args: ['run', '--rm', `--name=${container}`, network, ...user, ...volumes, ...environment, image, ...args],
    container,
  };
}
