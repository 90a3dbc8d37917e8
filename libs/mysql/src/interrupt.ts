import { setTimeout as sleep } from 'node:timers/promises';
import type { Server } from './options.js';
import { readSession, type Session } from './session.js';
import { Wire } from './wire.js';

const killIntervalMs = 100;

async function killUntil(ended: Promise<unknown>, wire: Wire, server: Server, { serverName }: Session): Promise<void> {
  const hasEnded = ended.then(() => true);
  const [killer, session] = await Wire.open(server, async (side) => [side, await readSession(side)] as const);
  const deadline = setTimeout(killer.destroy.bind(killer), server.cancelTimeoutMs);
  try {
    // Behind a load balancer, the same thread id on another server is somebody else's.
    if (session.serverName !== serverName) return;
    // A KILL that overtakes its statement does nothing, so it is repeated.
    do await killer.send(`kill query ${wire.threadId}`);
    while (!(await Promise.race([hasEnded, sleep(killIntervalMs, false, { ref: false })])));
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
 * its way, or else the wire is destroyed. `ended` resolves when the statement does, or the wire dies.
 */
export async function interrupt(ended: Promise<unknown>, wire: Wire, server: Server, session: Session): Promise<void> {
  let deadline: NodeJS.Timeout | undefined;
  const gaveUp = new Promise<void>((resolve) => {
    deadline = setTimeout(() => {
      wire.destroy(new Error(`the server did not stop the statement in ${server.cancelTimeoutMs} ms`));
      resolve();
    }, server.cancelTimeoutMs);
  });
  await Promise.race([gaveUp, Promise.allSettled([ended, killUntil(ended, wire, server, session)])]);
  // A KILL that came after its statement can leave a flag for the next one, which this takes instead.
  await Promise.allSettled([wire.send('do 0')]);
  clearTimeout(deadline);
}
