import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Load, Rendering } from './load.js';
import type { SelectHost } from './select-host.js';

type LoadMissed = (missed: readonly Rendering[], host: SelectHost) => Promise<unknown[][]>;

/** The misses that the cache reported in one turn of the event loop. */
interface Misses {
  readonly loads: Load[];
  readonly fillHosts: SelectHost[];
  readonly lists: Promise<unknown[][]>;
}

/** Bounds the commands that wait in the cache's store, each of which has a deadline. */
const mostReadsAtOnce = 500;

/** Sends through one fill's host and tells the others, since each entry depends on the tables of all that was sent. */
function sharedHost(host: SelectHost, fillHosts: readonly SelectHost[]): SelectHost {
  const noted = new Set<string>();
  const noteSql = (sql: string): void => {
    if (!noted.has(sql)) for (const fillHost of fillHosts) fillHost.noteSql(sql);
    noted.add(sql);
  };
  return {
    dialect: host.dialect,
    isEager: host.isEager,
    sessionCache: host.sessionCache,
    bind: host.bind.bind(host),
    finish: host.finish.bind(host),
    isCached: host.isCached.bind(host),
    isRepeatable: host.isRepeatable.bind(host),
    throughCache: host.throughCache.bind(host),
    later: host.later.bind(host),
    noteSql,
    send(statement, bound) {
      noteSql(bound.sql);
      return host.send(statement, bound);
    },
  };
}

/** Completes each load from its own entry in the namespace cache. Those that miss are queried together. */
export async function readCached(host: SelectHost, loads: readonly Load[], loadMissed: LoadMissed): Promise<void> {
  let gathering: Misses | undefined;

  function gather(firstHost: SelectHost): Misses {
    const missed: Load[] = [];
    const fillHosts: SelectHost[] = [];
    const lists = nextTurn().then(() => {
      gathering = undefined;
      return loadMissed(missed, sharedHost(firstHost, fillHosts));
    });
    return { loads: missed, fillHosts, lists };
  }

  async function miss(load: Load, fillHost: SelectHost): Promise<unknown[]> {
    const misses = (gathering ??= gather(fillHost));
    const index = misses.loads.push(load) - 1;
    misses.fillHosts.push(fillHost);
    return (await misses.lists)[index] ?? [];
  }

  async function read(load: Load): Promise<void> {
    load.complete(await host.throughCache(load.statement, load.bound, (fillHost) => miss(load, fillHost)));
  }

  for (let start = 0; start < loads.length; start += mostReadsAtOnce) {
    // Every read must have ended before a failure gives the connection back.
    const reads = await Promise.allSettled(loads.slice(start, start + mostReadsAtOnce).map(read));
    const failed = reads.find((settled) => settled.status === 'rejected');
    if (failed) throw failed.reason;
  }
}
