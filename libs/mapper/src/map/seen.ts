/** Up to this many siblings are searched one by one, which is cheaper than a Map for each parent. */
const longestScan = 8;

/** Equal for two cells exactly when they hold the same value. */
export function cellKey(cell: unknown): unknown {
  if (typeof cell !== 'object' || cell === null) return cell;
  return cell instanceof Date ? cell.getTime() : Buffer.from(cell as Uint8Array).toString('latin1');
}

/** One part of a key of several columns. Joined parts stay distinct. */
export function keyPart(cell: unknown): string {
  const key = cellKey(cell);
  return typeof key === 'string' ? `${key.length}:${key}` : `${String(key)};`;
}

/** For each nested map of an object, the newest child that it has made. */
export type Slots = (Seen | undefined)[];

function follows(key: unknown, earlier: unknown): boolean {
  return typeof key === typeof earlier && (key as number) > (earlier as number);
}

/** A result that later rows may add to, linked to the siblings that came before it. */
export class Seen {
  readonly count: number;
  /** While keys only rise, as they do under ORDER BY, a higher one is new and needs no search. */
  readonly isRising: boolean;
  index: Map<unknown, Seen> | undefined;

  constructor(
    readonly key: unknown,
    readonly value: unknown,
    readonly slots: Slots | undefined,
    readonly previous: Seen | undefined,
  ) {
    this.count = previous === undefined ? 1 : previous.count + 1;
    this.isRising = previous === undefined || (previous.isRising && follows(key, previous.key));
    this.index = previous?.index?.set(key, this);
  }
}

export function findSeen(newest: Seen | undefined, key: unknown): Seen | undefined {
  if (newest === undefined || newest.key === key) return newest;
  if (newest.isRising && follows(key, newest.key)) return undefined;
  if (newest.count <= longestScan) {
    let seen = newest.previous;
    while (seen !== undefined && seen.key !== key) seen = seen.previous;
    return seen;
  }
  if (newest.index === undefined) {
    newest.index = new Map();
    for (let seen: Seen | undefined = newest; seen; seen = seen.previous) newest.index.set(seen.key, seen);
  }
  return newest.index.get(key);
}
