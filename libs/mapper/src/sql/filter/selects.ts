import type { Clause, ClauseName } from '../clauses.js';
import { Block, branchesOf } from '../query-blocks.js';
import { readItems } from '../select-list.js';
import type { Span } from '../token-list.js';
import { filterWith } from './common-tables.js';
import { callersValue } from './edits.js';
import { filterExpressions, filterLoneTable } from './expressions.js';
import { filterInWhere, filterJoined, readJoined, refuseWrapped } from './joined-tables.js';
import { deeper, refuse, refuseAt, type Place } from './place.js';
import { checkWrittenValue } from './written-values.js';

/** The columns of the covered table that a query's rows go into. */
export interface InsertedColumns {
  readonly count: number;
  /** Where the filter's column is among them. With none, it is being added at the end. */
  readonly positions: readonly number[];
}

const selectClauses: readonly ClauseName[] = [
  'from',
  'where',
  'groupBy',
  'having',
  'window',
  'orderBy',
  'limit',
  'lock',
];

/** Several words that start a clause can also be an alias or a column, and more tables could follow those. */
export function refuseHiddenTables(place: Place, clauses: readonly Clause[]): void {
  const { list, rules } = place;
  const unreserved = ['offset', 'fetch', 'lock', 'window', ...(rules.reservesReturning ? [] : ['returning'])];
  let mayBeInFrom = false;
  for (const clause of clauses) {
    mayBeInFrom = clause.name === 'from' || (mayBeInFrom && list.isWord(clause.keywordAt, ...unreserved));
    if (!mayBeInFrom || clause.name === 'from') continue;
    const items = list.split(clause);
    const isWindows =
      clause.name === 'window' &&
      items.every(({ start }) => list.isWord(start + 1, 'as') && list.isSymbol(start + 2, '('));
    if (items.length > 1 && !isWindows) refuseAt(place, clause.keywordAt);
  }
}

/** Refuses clauses but these, in this order, and filters the subqueries of all but FROM and SET. */
export function filterClauses(place: Place, clauses: readonly Clause[], allowed: readonly ClauseName[]): void {
  refuseHiddenTables(place, clauses);
  let last = -1;
  for (const clause of clauses) {
    const position = allowed.indexOf(clause.name);
    const mayRepeat = clause.name === 'limit' || clause.name === 'lock';
    if (position < (mayRepeat ? Math.max(last, 0) : last + 1)) refuseAt(place, clause.keywordAt);
    last = position;
    if (clause.name !== 'from' && clause.name !== 'set') filterExpressions(place, clause);
  }
}

function isIntoVariables({ list }: Place, clause: Clause): boolean {
  return clause.name === 'into' && list.slice(clause).every(({ kind, value }) => kind === 'variable' || value === ',');
}

/** Gives the filter's column its value in one row or select list, or checks the value that it has. */
export function fillRow(place: Place, row: Span, columns: InsertedColumns, sources: readonly Span[] = []): void {
  const { list, edits, coverage } = place;
  if (columns.positions.length === 0) {
    edits.after(list.tokens[row.end - 1], row.end > row.start ? ', ' : '', callersValue);
    return;
  }
  const items = readItems(list, row);
  if (items.length !== columns.count || items.some(({ expression }) => list.isSymbol(expression.end - 1, '*')))
    refuse(`it is not certain which of its values is that of ${coverage.column}`);
  for (const [position, { expression }] of items.entries()) {
    if (!columns.positions.includes(position)) continue;
    // What looks like an alias after a word may be the rest of a value, as in `default 'x'` or `not x`.
    const next = expression.end;
    const isWhole = next === row.end || list.isSymbol(next, ',') || list.isWord(next, 'as');
    const mayGoOn = list.tokens[next]?.kind === 'string' || list.isWord(next, 'isnull', 'notnull');
    if (!isWhole && mayGoOn) refuseAt(place, next);
    checkWrittenValue(place, expression, { isNewRow: true, sources });
  }
}

/** An item that is labelled with its own text keeps that label in the results, though the text changes. */
function filterItems(place: Place, items: Span): void {
  const { list, edits, sql, rules } = place;
  for (const item of list.split(items)) {
    const before = edits.count;
    filterExpressions(place, item);
    if (edits.count === before || place.depth > 1 || readItems(list, item)[0]?.alias !== undefined) continue;
    const last = list.tokens[item.end - 1];
    const label = sql.slice(list.tokens[item.start]?.start, last?.end).slice(0, rules.longestTextLabel).trimEnd();
    if (label !== '') edits.after(last, ` as ${place.dialect.quoteName(label)}`);
  }
}

function filterSelect(place: Place, block: Block, items: Span, into: InsertedColumns | undefined): void {
  const { list } = place;
  filterItems(place, items);
  const clauses = block.clauses.filter((clause) => !isIntoVariables(place, clause));
  filterClauses(place, clauses, selectClauses);
  const from = block.clause('from');
  const { waiting, wrapped } = filterJoined(place, from ? [readJoined(place, from)] : []);
  if (wrapped.length > 0 && block.clause('lock')) refuseWrapped('locks');
  if (into) {
    // The rows that ROLLUP adds have NULL in any column.
    const hasRollup = list.slice(block).some(({ kind, value }) => kind === 'word' && value === 'rollup');
    fillRow(place, items, into, hasRollup ? [] : waiting.map(({ qualifier }) => qualifier));
  }
  filterInWhere(place, waiting, block.clause('where'), from?.end ?? block.end);
}

function filterValues(place: Place, block: Block, into: InsertedColumns | undefined): void {
  const { list } = place;
  const rows = { start: block.start + 1, end: block.clauses[0]?.keywordAt ?? block.end };
  filterExpressions(place, rows);
  if (!into) return;
  for (const { start, end } of list.split(rows)) {
    const opener = list.skipWords(start, 'row');
    if (!list.isSymbol(opener, '(') || list.after(opener) !== end) refuseAt(place, opener);
    fillRow(place, list.inside(opener), into);
  }
}

function filterBranch(place: Place, branch: Span, into: InsertedColumns | undefined): void {
  const { list } = place;
  const { start } = branch;
  const block = new Block(list, branch);
  if (list.isWord(start, 'select') && block.items) {
    filterSelect(place, block, block.items, into);
    return;
  }
  let end = block.clauses[0]?.keywordAt ?? block.end;
  const clausesAt = end;
  if (list.isSymbol(start, '(')) {
    filterQuery(place, list.inside(start), into);
    end = list.after(start);
  } else if (list.isWord(start, 'values')) filterValues(place, block, into);
  else if (list.isWord(start, 'table') && !into) {
    const table = filterLoneTable(place, start + 1);
    if (table.isFiltered) place.edits.replace(list.tokens[start], '');
    end = table.end;
  } else refuseAt(place, start);
  if (end !== clausesAt) refuseAt(place, end);
  filterClauses(place, block.clauses, ['orderBy', 'limit', 'lock']);
}

/** Filters a query, with its WITH clause and all its branches. `into` is for one whose rows a covered table takes. */
export function filterQuery(outer: Place, span: Span, into?: InsertedColumns): void {
  const [place, body] = filterWith(deeper(outer), span);
  for (const branch of branchesOf(place.list, body)) filterBranch(place, branch, into);
}
