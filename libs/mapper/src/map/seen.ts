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

/** A result that later rows may add to, linked to the siblings that came before it. */
export interface Seen {
  readonly key: unknown;
  readonly value: unknown;
  readonly previous: Seen | undefined;
  /** While keys only rise, as they do under ORDER BY, a higher one is new and needs no search. */
  search: 'rising' | 'scan' | Map<unknown, Seen>;
  /** What each of its nested maps has made. Most have one, which then costs no array. */
  firstSlot: Slot;
  otherSlots: Slot[] | undefined;
}

/** The newest child. An only child that has no children is remembered by its key alone, and keys are primitives. */
export type Slot = Seen | string | number | bigint | boolean | undefined;

function follows(key: unknown, earlier: unknown): boolean {
  return typeof key === typeof earlier && (key as number) > (earlier as number);
}

export function addSeen(
  previous: Seen | undefined,
  key: unknown,
  value: unknown,
  firstSlot: Slot,
  otherSlots: Slot[] | undefined,
): Seen {
  let search = previous === undefined ? 'rising' : previous.search;
  if (previous !== undefined && search === 'rising' && !follows(key, previous.key)) search = 'scan';
  const seen: Seen = { key, value, previous, search, firstSlot, otherSlots };
  if (typeof search === 'object') search.set(key, seen);
  return seen;
}

function findEarlier(newest: Seen, key: unknown): Seen | undefined {
  if (typeof newest.search === 'object') return newest.search.get(key);
  let seen = newest.previous;
  for (let steps = 0; steps < longestScan; steps += 1) {
    if (seen === undefined || seen.key === key) return seen;
    seen = seen.previous;
  }
  const index = new Map<unknown, Seen>();
  for (seen = newest; seen !== undefined; seen = seen.previous) index.set(seen.key, seen);
  newest.search = index;
  return index.get(key);
}

export function findSeen(newest: Seen | undefined, key: unknown): Seen | undefined {
  if (newest === undefined || newest.key === key) return newest;
  return newest.search === 'rising' && follows(key, newest.key) ? undefined : findEarlier(newest, key);
}

/** `findSeen` for results that have no children, so that only their keys matter. */
export function findLeaf(slot: Slot, key: unknown): Slot {
  if (typeof slot === 'object') return findSeen(slot, key);
  return slot === key ? slot : undefined;
}

export function addLeaf(slot: Slot, key: Slot): Slot {
  if (slot === undefined) return key;
  const previous = typeof slot === 'object' ? slot : addSeen(undefined, slot, null, undefined, undefined);
  return addSeen(previous, key, null, undefined, undefined);
}
