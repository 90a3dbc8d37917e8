import { onAbort } from '../base/on-abort.js';
import { catchUp, stampOf, type CacheParts } from './cache-parts.js';
import type { Address, Capture } from './entries.js';
import type { CachedRead, CacheReader } from './second-level-cache.js';
import { isCurrent, type Stamp, type Versions } from './versions.js';

interface Fill {
  readonly capture?: Capture | undefined;
  readonly stamp?: Stamp | undefined;
}

/** A query that others who miss the same entry can wait for. */
interface Flight {
  readonly number: number;
  readonly landed: Promise<Fill>;
}

function untilAborted(landed: Promise<Fill>, signal: AbortSignal | undefined): Promise<Fill> {
  if (signal === undefined) return landed;
  return new Promise((resolve) => {
    const giveUp = (): void => resolve({});
    if (signal.aborted) giveUp();
    void landed.then(resolve).finally(onAbort(signal, giveUp));
  });
}

/** Reads through the cache outside transactions. */
export class AutoCommitReader implements CacheReader {
  readonly #parts: CacheParts;
  readonly #flights = new Map<string, Flight>();
  #flightsStarted = 0;

  constructor(parts: CacheParts) {
    this.#parts = parts;
  }

  async read<Result>(request: CachedRead<Result>): Promise<Result> {
    const { entries, onLookup } = this.#parts;
    const startedBefore = this.#flightsStarted;
    const address = entries.addressOf(request);
    const { entry, versions } = await entries.find(address);
    onLookup(request.statement, entry !== undefined);
    if (entry) return entry.take() as Result;
    if (!versions) return request.load(() => undefined);

    // Only a query of its own can be held to a call's own timeout.
    let flight = request.options?.timeout === undefined ? this.#flights.get(address.key) : undefined;
    while (flight) {
      const { capture, stamp } = await untilAborted(flight.landed, request.options?.signal);
      if (!capture) break;
      // A query that began before this read may have missed a commit, unless its versions show that there was none.
      if (flight.number > startedBefore || (stamp && isCurrent(stamp, versions))) return capture.take() as Result;
      flight = this.#flights.get(address.key);
    }
    return this.#lead(request, address, versions);
  }

  async #lead<Result>(request: CachedRead<Result>, address: Address, versions: Versions): Promise<Result> {
    const { entries } = this.#parts;
    let land!: (fill: Fill) => void;
    const flight = { number: (this.#flightsStarted += 1), landed: new Promise<Fill>((resolve) => (land = resolve)) };
    this.#flights.set(address.key, flight);
    let fill: Fill = {};
    try {
      const queries = new Set<string>();
      const result = await request.load((sql) => queries.add(sql));
      await catchUp(this.#parts, versions);
      const capture = entries.capture(address, result);
      const stamp = stampOf(this.#parts, address, queries, versions);
      fill = { capture, stamp };
      if (capture && stamp) await entries.keep(address, capture, stamp);
      return capture && address.cache.readOnly ? (capture.take() as Result) : result;
    } finally {
      if (this.#flights.get(address.key) === flight) this.#flights.delete(address.key);
      land(fill);
    }
  }
}
