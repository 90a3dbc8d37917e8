import { setImmediate as nextTurn } from 'node:timers/promises';
import { overlapHeavily } from '../../cache/copy/overlap.js';
import { bindingDigest, digestOf } from '../../cache/nested-bindings.js';
import type { Statement } from '../../model/statement.js';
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

/** Selects whose results were seen to have so much in common that an entry for each key would repeat most of it. */
const entangled = new WeakSet<Statement>();

/** Queries the misses together. Each entry depends on all that was sent, so every fill is told of it. */
async function fillTogether(
  statement: Statement,
  host: SelectHost,
  { loads, fillHosts }: Omit<Misses, 'lists'>,
  loadMissed: LoadMissed,
): Promise<unknown[][]> {
  const sent = new Set<string>();
  const sharedHost = host.filling((note) => {
    if (note.kind === 'sql' && sent.has(note.sql)) return;
    if (note.kind === 'sql') sent.add(note.sql);
    if (note.kind === 'binding' && loads.length > 1) entangled.add(statement);
    else for (const fillHost of fillHosts) fillHost.noteFill(note);
  });
  const lists = await loadMissed(loads, sharedHost);
  if (loads.length === 1) return lists;
  if (host.hasNestedSelects(statement) && overlapHeavily(lists)) entangled.add(statement);
  if (entangled.has(statement)) sharedHost.noteFill({ kind: 'unfit' });
  return lists;
}

/** Gives each load an entry of its own, which any call that has the same key can use. */
async function readEach(
  statement: Statement,
  host: SelectHost,
  loads: readonly Load[],
  loadMissed: LoadMissed,
): Promise<void> {
  let gathering: Misses | undefined;

  function gather(): Misses {
    const misses: Omit<Misses, 'lists'> = { loads: [], fillHosts: [] };
    const lists = nextTurn().then(() => {
      gathering = undefined;
      return fillTogether(statement, host, misses, loadMissed);
    });
    return { ...misses, lists };
  }

  async function miss(load: Load, fillHost: SelectHost): Promise<unknown[]> {
    const misses = (gathering ??= gather());
    const index = misses.loads.push(load) - 1;
    misses.fillHosts.push(fillHost);
    return (await misses.lists)[index] ?? [];
  }

  async function read(load: Load): Promise<void> {
    load.complete(await host.throughCache(statement, load.bound, (fillHost) => miss(load, fillHost)));
  }

  // Every read must have ended before a failure gives the connection back.
  const reads = await Promise.allSettled(loads.map(read));
  const failed = reads.find((settled) => settled.status === 'rejected');
  if (failed) throw failed.reason;
}

/** Keeps all the loads in one entry, which holds what they have in common once. */
async function readAsOne(host: SelectHost, loads: readonly Load[], loadMissed: LoadMissed): Promise<void> {
  const { statement, bound } = loads[0] as Load;
  const keys = digestOf(loads.map((load) => bindingDigest(statement, load.bound)).join());
  const lists = await host.throughCache(statement, bound, (fillHost) => loadMissed(loads, fillHost), keys);
  loads.forEach((load, index) => load.complete(lists[index] ?? []));
}

/** Completes loads of one statement from the namespace cache. Those that miss are queried together. */
export async function readCached(host: SelectHost, loads: readonly Load[], loadMissed: LoadMissed): Promise<void> {
  for (let start = 0; start < loads.length; start += mostReadsAtOnce) {
    const rest = loads.slice(start);
    const { statement } = rest[0] as Load;
    // Where plugins may change the selects below, each entry would also hold the bindings of all the others.
    const repeatsMuch = entangled.has(statement) || (host.rendersByCaller && host.hasNestedSelects(statement));
    if (repeatsMuch && rest.length > 1) return readAsOne(host, rest, loadMissed);
    await readEach(statement, host, rest.slice(0, mostReadsAtOnce), loadMissed);
  }
}
