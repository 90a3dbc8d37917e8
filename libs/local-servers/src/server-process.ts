import { spawn } from 'node:child_process';
import { run } from './run.js';
import { whenThisProcessDies } from './watchdog.js';

export interface ServerCommand {
  readonly command: string;
  readonly args: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
  /** Who runs it, if not this process's user. */
  readonly account?: { readonly uid: number; readonly gid: number } | undefined;
  /** Set when the command is Docker's client, which cannot pass every signal on. */
  readonly container?: string;
}

export interface ServerProcess {
  readonly pid: number;
  /** Signals the process and waits for its end. */
  end(signal: NodeJS.Signals): Promise<void>;
}

// Long enough for an image to set up its data, or for crash recovery on a busy machine.
const START_TIMEOUT_MS = 180_000;
const STOP_TIMEOUT_MS = 60_000;
const KEPT_OUTPUT = 4_000;

/** Starts a server and waits until it prints that it is ready. It cannot outlive this process. */
export async function startProcess(server: ServerCommand, folder: string, ready: RegExp): Promise<ServerProcess> {
  // In its own process group, Ctrl-C does not reach it, so its clients can be stopped first.
  const child = spawn(server.command, server.args, {
    cwd: folder,
    env: server.env,
    ...server.account,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const closed = new Promise<void>((resolve) => child.once('close', () => resolve()));
  const pid = await new Promise<number>((resolve, reject) => {
    child.on('error', reject);
    if (child.pid !== undefined) resolve(child.pid);
  });
  const dismissWatchdog =
    server.container === undefined
      ? whenThisProcessDies('kill -TERM "$1"; kill -CONT "$1"', [String(pid)])
      : whenThisProcessDies('docker stop "$1"', [server.container]);
  child.once('exit', dismissWatchdog);

  function send(signal: NodeJS.Signals): void {
    if (server.container === undefined) child.kill(signal);
    else run('docker', ['kill', '--signal', signal, server.container]).catch(() => child.kill(signal));
  }

  async function end(signal: NodeJS.Signals): Promise<void> {
    if (child.exitCode !== null || child.signalCode !== null) return;
    send(signal);
    // A server that a test has frozen acts on no signal until it runs again.
    send('SIGCONT');
    const lastResort = setTimeout(send, STOP_TIMEOUT_MS, 'SIGKILL');
    await closed;
    clearTimeout(lastResort);
  }

  let output = '';
  const isReady = await new Promise<boolean>((resolve) => {
    const deadline = setTimeout(settle, START_TIMEOUT_MS, false);
    function settle(outcome: boolean): void {
      clearTimeout(deadline);
      resolve(outcome);
    }
    function read(chunk: Buffer): void {
      output = output.slice(-KEPT_OUTPUT) + chunk.toString();
      if (ready.test(output)) settle(true);
    }
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    child.once('close', () => settle(false));
  });
  if (isReady) return { pid, end };

  await end('SIGKILL');
  throw new Error(`${server.command} did not start. It said:\n${output.trim()}`);
}
