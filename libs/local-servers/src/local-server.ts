import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { freePort } from './free-port.js';
import { startProcess, type ServerCommand, type ServerProcess } from './server-process.js';
import { whenThisProcessDies } from './watchdog.js';

export interface ServerOptions {
  /** Where the data is kept, durably. Without it the data is temporary, and the settings favour speed. */
  readonly dataDir?: string;
  /** Default: a free one. */
  readonly port?: number;
  /** Arguments for the server. They come last, so they override the defaults. */
  readonly args?: readonly string[];
}

export interface LocalServer {
  readonly url: string;
  readonly port: number;
  readonly dataDir: string;
  /** Changes with `resume`. */
  readonly pid: number;
  /** Ends the process, and removes the data if it is temporary. */
  stop(): Promise<void>;
  /** Ends the process, in order unless given a signal, and keeps the data. */
  halt(signal?: NodeJS.Signals): Promise<void>;
  /** Starts the server again, on the same port and data. */
  resume(): Promise<void>;
}

/** What differs from one kind of server to the next. */
export interface ServerKind {
  readonly name: string;
  /** What the server prints once it takes connections. */
  readonly ready: RegExp;
  /** The signals that end it in order and at once, where those are not SIGTERM and SIGKILL. */
  readonly signals?: readonly [orderly: NodeJS.Signals, quick: NodeJS.Signals];
  url(port: number): string;
  prepare?(dataDir: string): Promise<void>;
  command(dataDir: string, port: number): ServerCommand;
}

const PORT_ATTEMPTS = 5;

export async function startLocalServer(kind: ServerKind, options: ServerOptions): Promise<LocalServer> {
  const { dataDir, isTemporary, release } = await claimDataDir(kind.name, options.dataDir);
  const start = (port: number): Promise<ServerProcess> =>
    startProcess(kind.command(dataDir, port), dataDir, kind.ready);

  const [orderly, quick] = kind.signals ?? ['SIGTERM', 'SIGKILL'];

  let port: number;
  let running: ServerProcess;
  try {
    await kind.prepare?.(dataDir);
    [port, running] =
      options.port === undefined ? await startOnFreePort(start) : [options.port, await start(options.port)];
  } catch (error) {
    await release();
    throw error;
  }

  return {
    url: kind.url(port),
    port,
    dataDir,
    get pid(): number {
      return running.pid;
    },
    halt: (signal = orderly) => running.end(signal),
    async resume(): Promise<void> {
      await running.end(orderly);
      running = await start(port);
    },
    async stop(): Promise<void> {
      await running.end(isTemporary ? quick : orderly);
      await release();
    },
  };
}

/** Another process can take a port between its being found free and the server's binding it. */
async function startOnFreePort(start: (port: number) => Promise<ServerProcess>): Promise<[number, ServerProcess]> {
  for (let attempt = 1; ; attempt++) {
    const port = await freePort();
    try {
      return [port, await start(port)];
    } catch (error) {
      if (attempt === PORT_ATTEMPTS || !/already (in use|allocated)/.test(String(error))) throw error;
    }
  }
}

async function claimDataDir(
  name: string,
  given: string | undefined,
): Promise<{ dataDir: string; isTemporary: boolean; release: () => Promise<void> }> {
  if (given !== undefined) {
    await mkdir(given, { recursive: true, mode: 0o700 });
    return { dataDir: resolve(given), isTemporary: false, release: () => Promise.resolve() };
  }
  const dataDir = await mkdtemp(join(tmpdir(), `tybatis-${name}-`));
  // The pause lets the server, which has a watchdog of its own, finish writing.
  const dismissWatchdog = whenThisProcessDies('sleep 3; rm -rf "$1"', [dataDir]);
  return {
    dataDir,
    isTemporary: true,
    async release(): Promise<void> {
      await rm(dataDir, { recursive: true, force: true });
      dismissWatchdog();
    },
  };
}
