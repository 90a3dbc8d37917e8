import { setTimeout as sleep } from 'node:timers/promises';
import type { Server } from './options.js';
import { readSession, type Session } from './session.js';
import { Wire } from './wire.js';

const killIntervalMs = 100;

interface Target {
  /** Resolves when the statement ends, or the wire dies. */
  readonly ended: Promise<unknown>;
  readonly wire: Wire;
  readonly server: Server;
  readonly session: Session;
}

async function killUntilEnded({ ended, wire, server, session }: Target, onKilled: () => void): Promise<void> {
  const hasEnded = ended.then(() => true);
  const [killer, { serverName }] = await Wire.open(server, async (side) => [side, await readSession(side)] as const);
  let deadline: NodeJS.Timeout | undefined;
  void ended.then(() => (deadline = setTimeout(killer.destroy.bind(killer), server.cancelTimeoutMs).unref()));
  try {
    // Behind a load balancer, the same thread id on another server is somebody else's.
    if (serverName !== session.serverName) return;
    // A KILL that overtakes its statement does nothing, so it is repeated.
    do {
      await killer.send(`kill query ${wire.threadId}`);
      onKilled();
    } while (!(await Promise.race([hasEnded, sleep(killIntervalMs, false, { ref: false })])));
  } catch {
    // A KILL that went unanswered may yet arrive, and must find no later statement.
    await ended;
    wire.destroy();
  } finally {
    clearTimeout(deadline);
    void killer.close();
  }
}

/**
 * Stops the running statement from a second connection. When this resolves, the statement has ended and no KILL is on
 * its way, or else the wire is destroyed.
 */
export async function interrupt(target: Target): Promise<void> {
  const { ended, wire, server } = target;
  let deadline: NodeJS.Timeout | undefined;
  const gaveUp = new Promise<void>((resolve) => {
    deadline = setTimeout(() => {
      wire.destroy(new Error(`the server did not stop the statement in ${server.cancelTimeoutMs} ms`));
      resolve();
    }, server.cancelTimeoutMs);
  });
  let { bytesRead } = wire;
  // Rows that were already on their way can take a while to read, and show that the server is there.
  const extendIfFlowing = (): void => {
    if (wire.bytesRead > bytesRead && !wire.failure) deadline?.refresh();
    bytesRead = wire.bytesRead;
  };
  await Promise.race([gaveUp, Promise.allSettled([ended, killUntilEnded(target, extendIfFlowing)])]);
  // A KILL that came after its statement can leave a flag for the next one, which this takes instead.
  await Promise.allSettled([wire.send('do 0')]);
  clearTimeout(deadline);
}
