import { onAbort } from '../base/on-abort.js';
import { catchUp, isFit, stampOf, type CacheParts } from './cache-parts.js';
import { detourFrom, type Address, type Capture } from './entries.js';
import { FillLog, unnoted } from './fill-log.js';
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

/** Gives undefined at once when the signal aborts. `landed` must never fail. */
function untilAborted<Value>(landed: Promise<Value>, signal: AbortSignal | undefined): Promise<Value | undefined> {
  if (signal === undefined) return landed;
  return new Promise((resolve) => {
    const giveUp = (): void => resolve(undefined);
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
    const { entries, schema, onLookup } = this.#parts;
    const { statement, options, bindNested } = request;
    const startedBefore = this.#flightsStarted;
    const sessionDigest = schema.sessionDigest ?? (await this.#learnSession(request));
    const found =
      sessionDigest === undefined
        ? undefined
        : await entries.find(entries.addressOf(request, sessionDigest), bindNested);
    onLookup(statement, found?.entry !== undefined);
    if (found?.entry) return found.entry.take() as Result;
    if (!found?.versions) return request.load(unnoted);

    let { address } = found;
    // Only a query of its own can be held to a call's own timeout.
    let flight = options?.timeout === undefined ? this.#flights.get(address.key) : undefined;
    while (flight) {
      const { capture, stamp } = (await untilAborted(flight.landed, options?.signal)) ?? {};
      if (!capture) break;
      // A query that began before this read may have missed a commit, unless its versions show that there was none.
      if (flight.number > startedBefore || (stamp && isCurrent(stamp, found.versions))) {
        const detour = detourFrom(address, capture, bindNested);
        if (!detour) return capture.take() as Result;
        address = detour;
      }
      flight = this.#flights.get(address.key);
    }
    return this.#lead(request, address, found.versions);
  }

  /** The first read waits for the schema, which names the account and the settings that keys are made from. */
  async #learnSession({ options }: CachedRead<unknown>): Promise<string | undefined> {
    const { store, schema } = this.#parts;
    const learnt = store.versions().then((versions) => versions && catchUp(this.#parts, versions));
    if (options?.timeout === undefined) await untilAborted(learnt, options?.signal);
    return schema.sessionDigest;
  }

  async #lead<Result>(request: CachedRead<Result>, address: Address, versions: Versions): Promise<Result> {
    const { entries } = this.#parts;
    let land!: (fill: Fill) => void;
    const flight = { number: (this.#flightsStarted += 1), landed: new Promise<Fill>((resolve) => (land = resolve)) };
    this.#flights.set(address.key, flight);
    let fill: Fill = {};
    try {
      const log = new FillLog();
      const result = await request.load(log.note);
      await catchUp(this.#parts, versions);
      if (!isFit(this.#parts, address, log)) return result;
      const capture = entries.capture(address, result, log.bindings);
      const stamp = stampOf(this.#parts, address, log.queries, versions);
      fill = { capture, stamp };
      if (capture && stamp) await entries.keep(address, capture, stamp);
      return capture && address.cache.readOnly ? (capture.take() as Result) : result;
    } finally {
      if (this.#flights.get(address.key) === flight) this.#flights.delete(address.key);
      land(fill);
    }
  }
}
