import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import type { Terminal } from '../terminal.js';

const roundVariable = 'TYBATIS_WATCH_ROUND';
const restartCode = 75;
const shortestPauseMs = 300;
/** Keeps the looking to about a twentieth of the time. */
const pausePerLookMs = 20;

/**
 * Runs `round` again each time that it ends, until the command is stopped. Node cannot load a module twice, so each
 * round has a new process, started with this one's command line.
 */
export async function repeatInNewProcesses(round: () => Promise<void>, { cwd, env }: Terminal): Promise<boolean> {
  if (env[roundVariable] !== undefined && process.connected) {
    process.once('disconnect', () => process.exit());
    await round();
    process.exit(restartCode);
  }
  const [, script = '', ...args] = process.argv;
  for (;;) {
    const child = fork(script, args, { cwd, env: { ...env, [roundVariable]: '1' } });
    const [code] = (await once(child, 'exit')) as [number | null];
    if (code !== restartCode) return code === 0;
  }
}

/**
 * Resolves when `look` gives other text than `first`, and the same twice running, so that the change is complete.
 * It polls, because file events get lost on container mounts, and a database sends none.
 */
export async function untilChanged(
  first: string,
  look: () => string | Promise<string>,
  pauseMs = shortestPauseMs,
): Promise<void> {
  for (let seen = first; ;) {
    const startedAt = performance.now();
    const current = await look();
    if (current === seen && current !== first) return;
    seen = current;
    await pause(Math.max(pauseMs, (performance.now() - startedAt) * pausePerLookMs));
  }
}
