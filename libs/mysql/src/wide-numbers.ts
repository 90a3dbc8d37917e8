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

/** What one connection has learnt of the expressions that placeholders meet. Lists of any length share an entry. */
export class PeerTypes {
  readonly #known = textCache<{ meaning: Meaning; schemaChanges: number; until: number }>();

  async resolve(plan: Plan, values: readonly SqlValue[], ask: AskColumns): Promise<WideNumbers> {
    const peers = (plan.peers ??= placeholderPeers(plan.sql, plan.dialect));
    const meanings = new Map<Peer | undefined, Meaning>();
    const groups = new Set(peers.filter((_peer, at) => isDigits(values[at])));
    for (const [at, peer] of peers.entries()) {
      if (meanings.has(peer) || !groups.has(peer) || !isWide(values[at])) continue;
      meanings.set(peer, peer.kind === 'expression' ? await this.#learn(peer.query, ask) : peer.kind);
    }
    const wide: WideNumbers = { numbers: new Map(), unknown: [] };
    for (const [at, value] of values.entries()) {
      const meaning = isDigits(value) && meanings.get(peers[at]);
      if (meaning === 'number') wide.numbers.set(at, value as string);
      else if (meaning === 'unknown') wide.unknown.push(at);
    }
    return wide;
  }

  async #learn(query: string, ask: AskColumns): Promise<Meaning> {
    const known = this.#known.get(query);
    if (known?.schemaChanges === schemaChanges && known.until > performance.now()) return known.meaning;
    const asked = { schemaChanges, until: performance.now() + trustMs };
    const [field] = (await ask(query)) ?? [];
    const meaning = field ? (holdsExactNumbers(field) ? 'number' : 'text') : 'unknown';
    this.#known.set(query, { meaning, ...asked });
    return meaning;
  }
}
