// A number too wide for JavaScript is read as a string, and often comes back with no type named. Quoted, the server
// would compare it with a number as a DOUBLE. Bare, it would do the same with a text column. So the server is asked for
// the type of what the placeholder meets.
import { DecimalValue, placeholderPeers, textCache, type Peer, type SqlValue } from 'tybatis/extend';
import type { FieldPacket } from 'mysql2';
import { holdsExactNumbers } from './columns.js';
import type { Plan } from './plans.js';

/** A DOUBLE tells apart all numbers that are written in fewer characters. */
const wideLength = 16;
/** How long a change of a column's type by another process can go unnoticed. */
const trustMs = 1000;

type Meaning = 'number' | 'text' | 'unknown';

/** Runs a query for its columns. Undefined when the server cannot make sense of it. */
export type AskColumns = (query: string) => Promise<readonly FieldPacket[] | undefined>;

export interface WideNumbers {
  /** The digits to write bare, by the placeholder's position. */
  readonly numbers: Map<number, string>;
  /** The positions of those that meet something whose type could not be learnt. */
  readonly unknown: number[];
}

let schemaChanges = 0;

/** Has every connection of the process forget the types that it has learnt. */
export function noteSchemaChange(): void {
  schemaChanges += 1;
}

function isDigits(value: SqlValue | undefined): value is string {
  return typeof value === 'string' && DecimalValue.accepts(value);
}

function isWide(value: SqlValue | undefined): boolean {
  if (typeof value === 'string') return value.length >= wideLength && DecimalValue.accepts(value);
  return (typeof value === 'bigint' || value instanceof DecimalValue) && String(value).length >= wideLength;
}

/** One quoted number in a list is enough to have the wide ones beside it compared as DOUBLEs. */
export function hasWideDigits(values: readonly SqlValue[]): boolean {
  return values.some(isWide) && values.some(isDigits);
}

/** Those that meet both a wide number and digits in a string, which may be one value. */
function peersInDoubt(plan: Plan, values: readonly SqlValue[]): Peer[] {
  const peers = (plan.peers ??= placeholderPeers(plan.sql, plan.dialect));
  const [meetsWide, meetsDigits] = [new Set<Peer>(), new Set<Peer>()];
  peers.forEach((peer, at) => {
    if (peer.kind === 'text') return;
    if (isWide(values[at])) meetsWide.add(peer);
    if (isDigits(values[at])) meetsDigits.add(peer);
  });
  return [...meetsWide].filter((peer) => meetsDigits.has(peer));
}

function wideNumbersOf(
  { peers }: Plan,
  values: readonly SqlValue[],
  meanings: ReadonlyMap<Peer | undefined, Meaning>,
): WideNumbers {
  const wide: WideNumbers = { numbers: new Map(), unknown: [] };
  values.forEach((value, at) => {
    const meaning = meanings.get(peers?.[at]);
    if (meaning === undefined || meaning === 'text' || !isDigits(value)) return;
    if (meaning === 'number') wide.numbers.set(at, value);
    else wide.unknown.push(at);
  });
  return wide;
}

/** What one connection has learnt of the expressions that placeholders meet. Lists of any length share an entry. */
export class PeerTypes {
  readonly #known = textCache<{ meaning: Meaning; schemaChanges: number; until: number }>();

  /** Undefined when the server must be asked first. */
  recall(plan: Plan, values: readonly SqlValue[]): WideNumbers | undefined {
    const meanings = new Map<Peer | undefined, Meaning>();
    for (const peer of peersInDoubt(plan, values)) {
      const meaning = peer.kind === 'expression' ? this.#recall(peer.query) : peer.kind;
      if (meaning === undefined) return undefined;
      meanings.set(peer, meaning);
    }
    return wideNumbersOf(plan, values, meanings);
  }

  async resolve(plan: Plan, values: readonly SqlValue[], ask: AskColumns): Promise<WideNumbers> {
    const meanings = new Map<Peer | undefined, Meaning>();
    for (const peer of peersInDoubt(plan, values)) {
      if (peer.kind !== 'expression') meanings.set(peer, peer.kind);
      else meanings.set(peer, this.#recall(peer.query) ?? (await this.#learn(peer.query, ask)));
    }
    return wideNumbersOf(plan, values, meanings);
  }

  #recall(query: string): Meaning | undefined {
    const known = this.#known.get(query);
    return known?.schemaChanges === schemaChanges && known.until > performance.now() ? known.meaning : undefined;
  }

  async #learn(query: string, ask: AskColumns): Promise<Meaning> {
    const asked = { schemaChanges, until: performance.now() + trustMs };
    const [field] = (await ask(query)) ?? [];
    const meaning = field ? (holdsExactNumbers(field) ? 'number' : 'text') : 'unknown';
    this.#known.set(query, { meaning, ...asked });
    return meaning;
  }
}
