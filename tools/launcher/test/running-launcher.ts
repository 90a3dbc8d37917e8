import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';

const program = join(import.meta.dirname, '../../../dist/tools/launcher/main.js');

function descendantsOf(pid) {
  const table = execFileSync('ps', ['-A', '-o', 'pid=,ppid='], { encoding: 'utf8' }).trim().split('\n');
  const pairs = table.map((line) => line.trim().split(/\s+/).map(Number));
  const below = (parent) => pairs.filter(([, ppid]) => ppid === parent).flatMap(([child]) => [child, ...below(child)]);
  return below(pid);
}

/** An orphan that nobody reaps stays listed as a zombie. */
export function stillRunning(pids) {
  const table = execFileSync('ps', ['-A', '-o', 'pid=,stat='], { encoding: 'utf8' }).trim().split('\n');
  const rows = table.map((line) => line.trim().split(/\s+/));
  return rows.filter(([pid, state]) => pids.includes(Number(pid)) && !state.startsWith('Z')).map(([pid]) => pid);
}

/** The built launcher, in a process group of its own as under a terminal. */
export function runLauncher(args, variables) {
  const { PATH, HOME, XDG_CACHE_HOME, TYBATIS_SERVER, MYSQLD } = process.env;
  const ports = { USERS_PORT: '0', ORDERS_PORT: '0', ROLES_PORT: '0' };
  const env = { PATH, HOME, XDG_CACHE_HOME, TYBATIS_SERVER, MYSQLD, ...ports, ...variables };
  const child = spawn(process.execPath, [program, ...args], { env, detached: true });
  const exited = once(child, 'close').then(([code]) => code);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  onTestFinished(async () => {
    child.kill();
    await exited;
  });

  return {
    exited,
    output: () => output,
    processes: () => descendantsOf(child.pid),
    pressCtrlC: () => process.kill(-child.pid, 'SIGINT'),
    kill: (signal) => child.kill(signal),
    /** The address of each service, once they are printed. */
    async ready() {
      await vi.waitUntil(() => output.includes('Ctrl-C') || child.exitCode !== null, { timeout: 150_000 });
      if (child.exitCode !== null) throw new Error(`The launcher ended:\n${output}`);
      const lines = output.matchAll(/^ {2}(\w+) +(http:\S+)/gm);
      return Object.fromEntries(Array.from(lines, ([, name, url]) => [name, url]));
    },
  };
}
