import { setImmediate as nextTurn } from 'node:timers/promises';

/**
 * libsql cannot finalize a statement, and closes a connection only once all its statements are collected. The inspector
 * is the one way to ask for that without a command-line flag.
 */
export async function collectGarbage(): Promise<void> {
  // A request to the inspector does not keep the process alive.
  const keepAlive = setInterval(() => undefined, 1000);
  try {
    const session = new (await import('node:inspector/promises')).Session();
    session.connect();
    await session.post('HeapProfiler.collectGarbage');
    // Native objects are freed on a later turn, and leaving the inspector inside its own callback can hang.
    await nextTurn();
    session.disconnect();
    await nextTurn();
  } catch {
    // Node can be built or run without an inspector.
  } finally {
    clearInterval(keepAlive);
  }
}
