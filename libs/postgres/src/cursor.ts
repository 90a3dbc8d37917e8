import type { RowStream } from 'tybatis/extend';
import { resultSetOf } from './layouts.js';
import type { Runner, Step } from './runner.js';
import type { Flight, Reply, Wire } from './wire.js';

const portal = 'tybatis_cursor';
const firstRows = 16;
const mostRows = 10_000;
const wantedBytes = 256 * 1024;

const closePortal: Flight = (protocol) => {
  protocol.close({ type: 'P', name: portal });
  protocol.sync();
};

/** Wide rows come fewer at a time. The count grows slowly, since later rows may be wider. */
function nextCount({ rows, size }: Reply): number {
  return Math.max(1, Math.min(mostRows, rows.length * 4, Math.floor((wantedBytes * rows.length) / size)));
}

/**
 * Reads a select from a portal, a few rows at each request. Nothing runs between requests, so leaving early cancels
 * nothing and spoils no transaction. A portal lives in a transaction, so outside one it gets its own.
 */
export async function openCursor(wire: Wire, runner: Runner, step: Step): Promise<RowStream> {
  const { cancellation, values } = step;
  const ownsTransaction = wire.status === 'I';
  const end = (): Promise<unknown> => wire.insist(ownsTransaction ? 'commit' : closePortal);
  if (ownsTransaction) {
    await wire.command('begin', cancellation);
    runner.unusedBegin = 'begin';
  }
  const { reply: first, layout } = await runner
    .run({ ...step, portal: { portal, rows: firstRows } })
    .catch(async (error: unknown) => {
      await end();
      throw error;
    });

  let latest = first;
  let isRead = false;
  let fetching: Promise<unknown> | undefined;
  const fetch = async (): Promise<void> => {
    const rows = nextCount(latest);
    latest = await wire.exchange((protocol) => {
      protocol.execute({ portal, rows });
      protocol.sync();
    }, cancellation);
    if (latest.error) throw await runner.failure(latest, values, false);
  };
  return {
    columns: layout?.columns ?? [],
    async read(): Promise<readonly (readonly unknown[])[] | undefined> {
      if (isRead && !latest.hasMoreRows) return undefined;
      cancellation?.throwIfCancelled();
      if (isRead) await (fetching = fetch());
      isRead = true;
      return layout && latest.rows.length > 0 ? resultSetOf(layout, latest.rows).rows : undefined;
    },
    async close(): Promise<void> {
      if (ownsTransaction) await wire.interrupt();
      await Promise.allSettled([fetching]);
      await end();
    },
  };
}
