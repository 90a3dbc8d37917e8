import type { Dialect } from '../dialect.js';
import type { FilterRules } from '../filter-rules.js';
import { UnknownSql } from '../known/token-cursor.js';
import type { Span, TokenList } from '../token-list.js';
import type { Coverage } from './coverage.js';
import type { Edits } from './edits.js';

/** The name of a common table, as seen from some place. */
export interface CommonName {
  readonly name: string;
  readonly key: string;
  /** Some servers see it from here, and others see a table of that name. */
  readonly isDoubtful: boolean;
}

/** A place in a statement that is being filtered. */
export interface Place {
  readonly sql: string;
  readonly list: TokenList;
  readonly dialect: Dialect;
  readonly rules: FilterRules;
  readonly coverage: Coverage;
  readonly edits: Edits;
  /** The innermost first. */
  readonly commonNames: readonly CommonName[];
  /** 1 in the statement's own query or write. */
  readonly depth: number;
  /** Filters a query or a write that stands here. */
  readonly filterNested: (place: Place, span: Span) => void;
}

const deepestNesting = 100;

export function deeper(place: Place): Place {
  if (place.depth >= deepestNesting) refuse(`it nests more than ${deepestNesting} levels deep`);
  return { ...place, depth: place.depth + 1 };
}

export function refuse(reason: string): never {
  throw new UnknownSql(reason);
}

export function refuseAt({ list }: Place, at: number): never {
  const token = list.tokens[at];
  // A string or a number may be a caller's value, which must stay out of logs.
  const what = token?.kind === 'word' || token?.kind === 'symbol' ? token.value.toUpperCase() : token?.kind;
  refuse(`its syntax at ${what ?? 'the end'} is not known to be safe`);
}

/** The parts of a dotted name. */
export function pathOf({ list, sql }: Place, { start, end }: Span): string[] {
  const path: string[] = [];
  for (let at = start; at < end; at += 2) {
    const token = list.tokens[at];
    path.push(token?.kind === 'word' ? sql.slice(token.start, token.end) : list.nameAt(at));
  }
  return path;
}

/** A dotted name as it is written, so that it means the same again. */
export function nameSql({ list, sql, dialect }: Place, name: Span): string {
  const parts = list.slice(name).map(({ kind, start, end }, at) => {
    return kind === 'string' ? dialect.quoteName(list.nameAt(name.start + at)) : sql.slice(start, end);
  });
  return parts.join('');
}

export function tokenSpan(at: number): Span {
  return { start: at, end: at + 1 };
}
