import type { TableReference } from '../from-clause.js';
import { afterModifiers } from '../insert-shape.js';
import { Block } from '../query-blocks.js';
import type { Span } from '../token-list.js';
import { isName } from '../tokenize.js';
import { commonTableOf } from './common-tables.js';
import { loosely } from './coverage.js';
import { filterInWhere, filterJoined, readJoined, refuseWrapped, type CoveredTable } from './joined-tables.js';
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

function namesOneOf({ list }: Place, at: number, tables: readonly CoveredTable[]): boolean {
  return tables.some(({ qualifier }) => loosely(list.nameAt(qualifier.end - 1)) === loosely(list.nameAt(at)));
}

function mayBelongTo(place: Place, column: Span, tables: readonly CoveredTable[]): boolean {
  return column.end - column.start === 1 || namesOneOf(place, column.end - 3, tables);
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
      if (namesOneOf(place, target.end - 3, targets.wrapped) && list.isSymbol(target.end - 2, '.'))
        refuseWrapped('changes');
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
  let pointers = { start: afterModifiers(list, span.start), end: from.keywordAt };
  requirePointers(place, pointers);
  const [joined = from] = block.tableSpans;
  const beforeUsing = { start: from.start, end: joined.start - 1 };
  let lists: (readonly TableReference[])[];
  if (joined.start === from.start) lists = [readTargets(place, from)];
  else if (place.rules.listsTargetsAgain) {
    requirePointers(place, (pointers = beforeUsing));
    lists = [readTargets(place, joined)];
  } else lists = [readTargets(place, beforeUsing), readJoined(place, joined)];
  const { waiting, wrapped } = filterJoined(place, lists);
  if (list.find(pointers, (at) => namesOneOf(place, at, wrapped)) < pointers.end) refuseWrapped('changes');
  filterInWhere(place, waiting, block.clause('where'), from.end);
}
