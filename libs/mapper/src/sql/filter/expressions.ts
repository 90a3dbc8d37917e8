import { wordSet } from '../dialects/common.js';
import type { Span } from '../token-list.js';
import { commonTableOf, followRenaming } from './common-tables.js';
import { isCallers, type Piece } from './edits.js';
import { deeper, nameSql, pathOf, refuse, refuseAt, type Place } from './place.js';

/** A table can enter a statement only after one of these words, or after FROM, a comma in FROM, or a verb. */
const bringsTables = wordSet('select table join straight_join');

export function filterColumn({ dialect, coverage }: Place, qualifier: string): string {
  return `${qualifier}.${dialect.quoteName(coverage.column)}`;
}

/** The condition that the row of a table is the caller's. */
export function ownRowTest(place: Place, qualifier: string): Piece[] {
  return [`${filterColumn(place, qualifier)} `, isCallers];
}

export function isCovered(place: Place, name: Span): boolean {
  const isNoTable = name.end - name.start === 1 && place.list.isWord(name.start, ...place.rules.noTables);
  return !isNoTable && place.coverage.covers(pathOf(place, name));
}

/** Filters a table that stands alone, with no alias, by turning it into `select * from t where ...`. */
export function filterLoneTable(place: Place, start: number): { end: number; isFiltered: boolean } {
  const { list, edits } = place;
  const name = list.nameFrom(start);
  if (name.end === start || list.isSymbol(name.end, '(', '.')) refuseAt(place, name.end);
  const common = commonTableOf(place, name);
  if (common) followRenaming(place, name, common, false);
  const isFiltered = !common && isCovered(place, name);
  if (isFiltered) {
    edits.before(list.tokens[start], 'select * from ');
    edits.after(list.tokens[name.end - 1], ' where ', ...ownRowTest(place, nameSql(place, name)));
  }
  return { end: name.end, isFiltered };
}

function filterTableAfterIn(place: Place, start: number): void {
  const { end, isFiltered } = filterLoneTable(place, start);
  if (!isFiltered) return;
  place.edits.before(place.list.tokens[start], '(');
  place.edits.after(place.list.tokens[end - 1], ')');
}

function isDistinctFrom({ list }: Place, at: number): boolean {
  return list.isWord(at - 1, 'distinct') && list.isKeyword(list.isWord(at - 2, 'not') ? at - 3 : at - 2, 'is');
}

/** JDBC's `{d '2024-01-02'}`, `{escape '!'}` and `{fn f(x)}`. Other braces can hold joins and calls. */
function isValueEscape({ list }: Place, at: number): boolean {
  if (list.isWord(at + 1, 'fn')) return list.isSymbol(at + 3, '(') && list.isSymbol(list.after(at + 3), '}');
  return list.isWord(at + 1, 'd', 't', 'ts', 'escape') && list.isSymbol(at + 3, '}');
}

/**
 * Filters the subqueries in a part of a statement that has no tables of its own, and refuses whatever else could bring
 * one in. In parentheses that hold no query, FROM belongs to a function such as EXTRACT.
 */
export function filterExpressions(place: Place, span: Span, isInParentheses = false): void {
  const { list, rules } = place;
  for (let at = span.start; at < span.end; at = list.after(at)) {
    const token = list.tokens[at];
    if (list.isSymbol(at, '(')) {
      if (rules.tableReaders.has(list.valueAt(at - 1))) refuse(`${list.valueAt(at - 1)}() reads tables by itself`);
      const inside = list.inside(at);
      if (list.isQuery(inside)) place.filterNested(place, inside);
      else filterExpressions(deeper(place), inside, true);
    } else if (list.isSymbol(at, '[')) {
      filterExpressions(deeper(place), list.inside(at));
    } else if (list.isSymbol(at, '{', ';')) {
      if (!isValueEscape(place, at)) refuseAt(place, at);
    } else if (token?.kind === 'word' && !list.isSymbol(at - 1, '.')) {
      if (bringsTables.has(token.value)) refuseAt(place, at);
      if (token.value === 'from' && !isInParentheses && !isDistinctFrom(place, at)) refuseAt(place, at);
      if (token.value === 'in' && rules.takesTableAfterIn && !list.isSymbol(at + 1, '('))
        filterTableAfterIn(place, at + 1);
    }
  }
}
