import { fork } from 'node:child_process';
import { join } from 'node:path';
import type { Variables } from './services.js';

export interface ServiceProcess {
  /** Rejects if the service ends first. */
  readonly listening: Promise<void>;
  /** Says how it ended. */
  readonly ended: Promise<string>;
  stop(): Promise<void>;
}

/** Longer than a service waits for its requests in flight. */
const STOP_DEADLINE_MS = 30_000;

/** The service stops by itself if this process dies, since that closes their channel. */
export function startService(name: string, variables: Variables, onAdminCreated: () => void): ServiceProcess {
  const child = fork(join(import.meta.dirname, '../../apps', name, 'main.js'), { env: variables, execArgv: [] });
  const ended = new Promise<string>((resolve) => {
    child.once('exit', (code, signal) => resolve(`${name} ended with ${signal ?? `status ${String(code)}`}`));
    child.once('error', (error) => resolve(`${name} could not be run: ${error.message}`));
  });
  const listening = new Promise<void>((resolve, reject) => {
    child.on('message', ({ event }: { event?: string }) => {
      if (event === 'admin-created') onAdminCreated();
      if (event === 'listening') resolve();
    });
    void ended.then((how) => reject(new Error(how)));
  });
  return {
    listening,
    ended,
    async stop(): Promise<void> {
      child.kill('SIGTERM');
      const timer = setTimeout(() => child.kill('SIGKILL'), STOP_DEADLINE_MS);
      await ended;
      clearTimeout(timer);
    },
  };
}
