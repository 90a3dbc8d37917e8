import type { Span } from '../token-list.js';
import { isName } from '../tokenize.js';
import { loosely } from './coverage.js';
import { callersValue } from './edits.js';
import { filterExpressions } from './expressions.js';
import { pathOf, refuse, refuseAt, type Place } from './place.js';

/** Where a value goes into the filter's column. */
export interface Destination {
  readonly isNewRow: boolean;
  /** The qualifiers of tables whose own filter column is sure to hold one of the caller's values. */
  readonly sources: readonly Span[];
  /** The column inside MySQL's `values(column)` is that of a row that has been checked. */
  readonly takesProposedRow?: boolean;
}

export interface Assignment {
  readonly target: Span;
  readonly value: Span;
}

/** A cast to one of these keeps an id whole, or fails. */
const wholeTypes = 'uuid text varchar smallint int integer bigint int2 int4 int8'.split(' ');

function isFilterColumnAt({ list, coverage }: Place, at: number): boolean {
  const token = list.tokens[at];
  return (isName(token) || token?.kind === 'string') && loosely(list.nameAt(at)) === loosely(coverage.column);
}

/** Whether what is written to is the filter's column. A part of it, or a list that holds it, is refused. */
export function namesFilterColumn(place: Place, { start, end }: Span): boolean {
  for (let at = start; at < end; at += 1) {
    if (place.list.isSymbol(at + 1, '.')) continue;
    const name = loosely(place.list.nameAt(at));
    if (place.rules.keyAliases.includes(name)) refuse(`it sets ${name}, which may be ${place.coverage.column}`);
    if (at < end - 1 && isFilterColumnAt(place, at)) refuse(`it sets ${place.coverage.column} with other columns`);
  }
  return isFilterColumnAt(place, end - 1);
}

/** Whether a column's qualifier is written as that of one of the tables, or as the end of it. */
function isOfTable(place: Place, column: Span, qualifiers: readonly Span[]): boolean {
  const written = pathOf(place, column).slice(0, -1).reverse();
  return qualifiers.some((qualifier) => {
    const path = pathOf(place, qualifier).reverse();
    return written.every((part, at) => part === path[at]);
  });
}

function isCheckedColumn(place: Place, { start, end }: Span, { sources, takesProposedRow }: Destination): boolean {
  const { list } = place;
  if (list.isWord(start, 'values', 'value') && list.isSymbol(start + 1, '(') && end === start + 4)
    return takesProposedRow === true && isFilterColumnAt(place, start + 2);
  return (
    list.nameFrom(start).end === end && isFilterColumnAt(place, end - 1) && isOfTable(place, { start, end }, sources)
  );
}

/** The results of a CASE that is the whole value, has an ELSE and holds no other. */
function resultsOfCase({ list }: Place, { start, end }: Span): Span[] | undefined {
  if (!list.isWord(start, 'case') || !list.isKeyword(end - 1, 'end')) return undefined;
  const inside = { start: start + 1, end: end - 1 };
  if (list.find(inside, (at) => list.isWord(at, 'case', 'end')) < inside.end) return undefined;
  const parts = list.split(inside, (at) => list.isKeyword(at, 'when', 'then', 'else'));
  const results = parts.filter((part) => list.isWord(part.start - 1, 'then', 'else'));
  return list.isWord((parts.at(-1)?.start ?? 0) - 1, 'else') ? results : undefined;
}

/** Makes sure that a value for the filter's column is one of the caller's, now or at each call. */
export function checkWrittenValue(place: Place, written: Span, destination: Destination): void {
  const { list, edits, coverage } = place;
  const isCast = list.isSymbol(written.end - 2, '::') && list.isWord(written.end - 1, ...wholeTypes);
  const value = isCast && written.end - written.start === 3 ? { ...written, end: written.end - 2 } : written;
  const token = value.end - value.start === 1 ? list.tokens[value.start] : undefined;
  const results = resultsOfCase(place, value);
  if (results) for (const result of results) checkWrittenValue(place, result, destination);
  else if (token?.kind === 'placeholder') edits.checkPlaceholder(token, destination.isNewRow);
  else if (token && destination.isNewRow && list.isWord(value.start, 'null', 'default'))
    edits.replace(token, callersValue);
  else if (token?.kind === 'number') edits.checkLiteral(token.value);
  else if (token?.kind === 'string' && /^'[^\\]*'$/.test(token.value)) edits.checkLiteral(list.nameAt(value.start));
  else if (!isCheckedColumn(place, value, destination))
    refuse(`it gives ${coverage.column} a value that cannot be checked beforehand`);
}

/** Reads what follows SET, and filters its subqueries. */
export function filterAssignments(place: Place, span: Span): Assignment[] {
  const { list } = place;
  filterExpressions(place, span);
  return list.split(span).map(({ start, end }) => {
    const sign = list.find({ start, end }, (at) => list.isSymbol(at, '=', ':='));
    if (sign === start || sign >= end - 1) refuseAt(place, sign);
    return { target: { start, end: sign }, value: { start: sign + 1, end } };
  });
}
