import { spawn } from 'node:child_process';
import { Socket } from 'node:net';

/**
 * Runs a shell script if this process ends, by whatever signal, before the returned function is called.
 * A shell waits on a pipe that only this process holds, and the system closes the pipe when the process dies.
 */
export function whenThisProcessDies(script: string, args: readonly string[]): () => void {
  const watchdog = spawn('/bin/sh', ['-c', `read -r dismissed || { ${script}; }`, 'watchdog', ...args], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // Where there is no shell the servers still work, and only this safety net is missing.
  watchdog.on('error', () => undefined);
  watchdog.stdin.on('error', () => undefined);
  watchdog.unref();
  if (watchdog.stdin instanceof Socket) watchdog.stdin.unref();
  return () => void watchdog.stdin.end('\n');
}
