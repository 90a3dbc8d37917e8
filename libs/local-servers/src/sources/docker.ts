import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { LOOPBACK } from '../free-port.js';
import { run } from '../run.js';
import type { ServerCommand } from '../server-process.js';
import type { WantedServer } from './wanted-server.js';

/** A server that Docker runs. */
export interface Image {
  readonly image: string;
}

const PULL_TIMEOUT_MS = 600_000;

// On the host's network, containers reach each other at the same addresses as native servers do. Only Linux has it.
const usesHostNetwork = process.platform === 'linux';

/** What a server binds inside its container. Either way, it is reached from this machine's loopback only. */
export const CONTAINER_ADDRESS = usesHostNetwork ? LOOPBACK : '0.0.0.0';

/** Pulls the image now, so that an engine which cannot get it leaves the next source a turn. */
export async function dockerImage({ image }: WantedServer): Promise<Image | undefined> {
  if (!(await dockerAnswers())) return undefined;
  await run('docker', ['image', 'inspect', image]).catch(() => {
    console.error(`Pulling the image ${image}. This happens once.`);
    return run('docker', ['pull', '--quiet', image], { timeout: PULL_TIMEOUT_MS });
  });
  return { image };
}

function dockerAnswers(): Promise<boolean> {
  return run('docker', ['version', '--format', '{{.Server.Version}}'], { timeout: 10_000 }).then(
    () => true,
    () => false,
  );
}

export function dockerCommand(
  { image }: Image,
  server: { dataDir: string; port?: number; args: readonly string[]; dockerArgs?: readonly string[] },
): ServerCommand {
  const { dataDir, port, args, dockerArgs = [] } = server;
  const container = `tybatis-${randomUUID()}`;
  const published = port === undefined ? [] : [`--publish=${LOOPBACK}:${port}:${port}`];
  const network = usesHostNetwork ? ['--network=host'] : published;
  const user = process.getuid && process.getgid ? [`--user=${process.getuid()}:${process.getgid()}`] : [];
  // Mounted at their own paths, so that arguments which name files mean the same inside.
  const volumes = [tmpdir(), dataDir].map((folder) => `--volume=${folder}:${folder}`);
  return {
    command: 'docker',
    args: ['run', '--rm', `--name=${container}`, ...network, ...user, ...volumes, ...dockerArgs, image, ...args],
    container,
  };
}
