import type { TableReference } from '../from-clause.js';
import { afterModifiers } from '../insert-shape.js';
import { Block } from '../query-blocks.js';
import type { Span } from '../token-list.js';
import { isName } from '../tokenize.js';
import { commonTableOf } from './common-tables.js';
import { loosely } from './coverage.js';
import { filterInWhere, filterJoined, readJoined, type CoveredTable } from './joined-tables.js';
import { refuse, refuseAt, type Place } from './place.js';
import { filterClauses } from './selects.js';
import { checkWrittenValue, filterAssignments, namesFilterColumn } from './written-values.js';

export const replacesRows = 'REPLACE deletes the rows that it collides with, whoever owns them';

/** The tables that a write starts with. Some databases never take the first for a common table. */
function readTargets(place: Place, span: Span): readonly TableReference[] {
  const tables = readJoined(place, span);
  const first = tables[0]?.source;
  if (first?.kind === 'table' && commonTableOf(place, first.name))
    refuse('the table that it changes has the name of a common table');
  return tables;
}

function mayBelongTo({ list }: Place, column: Span, tables: readonly CoveredTable[]): boolean {
  if (column.end - column.start === 1) return true;
  const written = loosely(list.nameAt(column.end - 3));
  return tables.some(({ qualifier }) => loosely(list.nameAt(qualifier.end - 1)) === written);
}

export function filterUpdate(place: Place, span: Span): void {
  const { list } = place;
  const block = new Block(list, span);
  filterClauses(place, inStandardOrder(block), ['set', 'from', 'where', 'orderBy', 'limit', 'returning']);
  const set = block.clause('set') ?? refuseAt(place, span.end);
  const from = block.clause('from');
  const tablesAt = afterModifiers(list, span.start);
  const targets = filterJoined(place, [readTargets(place, { start: tablesAt, end: set.keywordAt })]);
  const others = filterJoined(place, from ? [readJoined(place, from)] : []);
  const waiting = [...targets.waiting, ...others.waiting];
  const assignments = filterAssignments(place, set);
  if (targets.covered.length > 0) {
    if (list.isWord(tablesAt - 1, 'replace')) refuse(replacesRows);
    const sources = waiting.map(({ qualifier }) => qualifier);
    for (const { target, value } of assignments) {
      if (namesFilterColumn(place, target) && mayBelongTo(place, target, targets.covered))
        checkWrittenValue(place, value, { isNewRow: false, sources });
    }
  }
  filterInWhere(place, waiting, block.clause('where'), (from ?? set).end);
}

/** SQLite has RETURNING before ORDER BY and LIMIT, and MariaDB has it after them. */
function inStandardOrder({ clauses }: Block): Block['clauses'] {
  const at = clauses.findIndex(({ name }) => name === 'returning');
  const later = at > 0 ? clauses.slice(at + 1) : [];
  const isLimited = later.length > 0 && later.every(({ name }) => name === 'orderBy' || name === 'limit');
  return isLimited ? [...clauses.slice(0, at), ...later, ...clauses.slice(at, at + 1)] : clauses;
}

/** In `delete a, b.* from ...` the names only point to tables of the list that follows. */
function requirePointers(place: Place, { start, end }: Span): void {
  for (let at = start; at < end; at += 1) {
    if (!isName(place.list.tokens[at]) && !place.list.isSymbol(at, ',', '.', '*')) refuseAt(place, at);
    if (isName(place.list.tokens[at]) && at > start && !place.list.isSymbol(at - 1, ',', '.')) refuseAt(place, at);
  }
}

export function filterDelete(place: Place, span: Span): void {
  const { list } = place;
  const block = new Block(list, span);
  filterClauses(place, inStandardOrder(block), ['from', 'where', 'orderBy', 'limit', 'returning']);
  const from = block.clause('from') ?? refuseAt(place, span.end);
  requirePointers(place, { start: afterModifiers(list, span.start), end: from.keywordAt });
  const [joined = from] = block.tableSpans;
  const beforeUsing = { start: from.start, end: joined.start - 1 };
  let lists: (readonly TableReference[])[];
  if (joined.start === from.start) lists = [readTargets(place, from)];
  else if (place.rules.listsTargetsAgain) {
    requirePointers(place, beforeUsing);
    lists = [readTargets(place, joined)];
  } else lists = [readTargets(place, beforeUsing), readJoined(place, joined)];
  filterInWhere(place, filterJoined(place, lists).waiting, block.clause('where'), from.end);
}
