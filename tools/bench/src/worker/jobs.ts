import type { Contender, Movement, Operations, Search } from '../contenders/contender.js';
import { nameOf, priceOf, timeOf } from '../database.js';

export interface Job {
  readonly kind: keyof typeof callMakers;
  /** How many rows, parents or list items a call handles, or how many keys it picks from. */
  readonly size: number;
  /** How many calls are under way at once. Default 1. */
  readonly callers?: number;
}

/** Makes the call with this serial number. */
export type Call = (serial: number) => Promise<unknown>;

/** Of a search's three conditions. */
export const combinations = 8;
/** A prime, by which calls step through their arguments in no useful order. */
const stride = 7919;

/** Every combination of the conditions with every length of list, each of which makes another SQL text. */
function searches(shortest: number, longest: number, limit: number): (serial: number) => Search {
  const lengths = longest - shortest + 1;
  const all = Array.from({ length: combinations * lengths }, (_, at) => ({
    name: at & 1 ? 'green' : null,
    minPrice: at & 2 ? 20 : null,
    inStock: (at & 4) !== 0,
    ids: Array.from({ length: longest - Math.floor(at / combinations) }, (_, step) => 1 + at + step * 3),
    limit,
  }));
  return (serial) => all[(serial * stride) % all.length] as Search;
}

function movementOf(seed: number): Movement {
  return { productId: seed, quantity: seed % 7, price: priceOf(seed), reason: nameOf(seed), movedAt: timeOf(seed) };
}

function searching(search: Operations['search'], searchAt: (serial: number) => Search): Call {
  return (serial) => search(searchAt(serial));
}

// The arguments are made beforehand, so that making them is not measured.
const callMakers = {
  byKey:
    ({ byKey }, size) =>
    (serial) =>
      byKey(1 + ((serial * stride) % size)),
  sell:
    ({ sell }, size) =>
    (serial) =>
      sell(1 + ((serial * stride) % size)),
  rows:
    ({ rows }, size) =>
    () =>
      rows(size),
  graph:
    ({ graph }, size) =>
    () =>
      graph(size),
  nested:
    ({ nested }, size) =>
    () =>
      nested(size),
  search: ({ search }, size) => searching(search, searches(1, size, 20)),
  inList: ({ search }, size) => searching(search, searches(size, size, size)),
  insert({ insert }, size) {
    const movements = Array.from({ length: size }, (_, at) => movementOf(at));
    return () => insert(movements);
  },
} satisfies Record<string, (operations: Operations, size: number) => Call>;

export function callOf(contender: Contender, { kind, size }: Job): Call {
  return callMakers[kind](contender as Contender & Operations, size);
}

/** JSON in which the order of keys, the classes of objects and the class of a decimal make no difference. */
function canonical(value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(canonical);
  if (value instanceof Date) return { date: value.getTime() };
  if ('toFixed' in value) return (value as Pick<number, 'toFixed'>).toFixed(2);
  const entries = Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1));
  return Object.fromEntries(entries.map(([key, inner]) => [key, canonical(inner)]));
}

/** What a job's first calls give. Every contender must give the same. */
export async function answerOf(contender: Contender, job: Job): Promise<string> {
  const call = callOf(contender, job);
  const count = ['byKey', 'search', 'inList'].includes(job.kind) ? combinations : 1;
  return JSON.stringify(canonical(await Promise.all(Array.from({ length: count }, (_, serial) => call(serial)))));
}
