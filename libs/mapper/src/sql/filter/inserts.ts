import { readClauses, type Clause } from '../clauses.js';
import { readInsertShape, type InsertShape } from '../insert-shape.js';
import type { Span } from '../token-list.js';
import { isName } from '../tokenize.js';
import { callersValue, type Piece } from './edits.js';
import { filterColumn, filterExpressions, isCovered, ownRowTest } from './expressions.js';
import { guardCondition } from './joined-tables.js';
import { nameSql, pathOf, refuse, refuseAt, tokenSpan, type Place } from './place.js';
import { fillRow, filterClauses, filterQuery, refuseHiddenTables, type InsertedColumns } from './selects.js';
import { replacesRows } from './updates.js';
import { checkWrittenValue, filterAssignments, namesFilterColumn, type Destination } from './written-values.js';

/** Marks the SQL that fails an upsert when it meets another caller's row. */
export const foreignRowMark = 'tybatis_foreign_row';

/** Adds the filter's column to the list if it is missing. */
function completeColumns(place: Place, { columnsAt, table, rows }: InsertShape, sourceAt: number): InsertedColumns {
  const { list, edits, dialect, coverage } = place;
  const names = columnsAt === undefined ? [] : list.items(columnsAt);
  const column = dialect.quoteName(coverage.column);
  // An empty list stands for all columns, unless the rows are empty too.
  if (names.length === 0 && (rows.length === 0 || rows.some((row) => row.length > 0)))
    refuse(`it does not name the columns of ${pathOf(place, table).join('.')}`);
  const positions = names.flatMap((name, position) => (namesFilterColumn(place, name) ? [position] : []));
  if (columnsAt === undefined) edits.before(list.tokens[sourceAt], `(${column}) `);
  else if (positions.length === 0)
    edits.after(list.tokens[list.after(columnsAt) - 2], names.length > 0 ? `, ${column}` : column);
  return { count: names.length, positions };
}

/** Where MySQL's `as new` or `as new (a, b)` starts, or else the span's end. */
function rowAliasAt(place: Place, source: Span): number {
  const { list } = place;
  const at = list.find(source, (word) => list.isKeyword(word, 'as'));
  const end = list.isSymbol(at + 2, '(') ? list.after(at + 2) : at + 2;
  if (at < source.end && (end !== source.end || !isName(list.tokens[at + 1]))) refuseAt(place, at);
  return at;
}

function filterSet(place: Place, set: Span, isFilled: boolean): void {
  const assignments = filterAssignments(place, set);
  if (!isFilled) return;
  const own = assignments.filter(({ target }) => namesFilterColumn(place, target));
  for (const { value } of own) checkWrittenValue(place, value, { isNewRow: true, sources: [] });
  const column = place.dialect.quoteName(place.coverage.column);
  if (own.length === 0) place.edits.after(place.list.tokens[set.end - 1], `, ${column} = `, callersValue);
}

function filterSelected(place: Place, query: Span, into: InsertedColumns | undefined): void {
  const { list, edits, rules } = place;
  const comparesRows =
    list.find(query, (at) => list.isKeyword(at, 'distinct', 'union', 'except', 'intersect')) < query.end;
  const isFilledOutside = rules.typesComparedValues && comparesRows && into?.positions.length === 0;
  filterQuery(place, query, isFilledOutside ? undefined : into);
  if (!isFilledOutside) return;
  edits.before(list.tokens[query.start], 'select tybatis_rows.*, ', callersValue, ' from (');
  edits.after(list.tokens[query.end - 1], ') tybatis_rows');
}

/** Filters and fills the rows. Gives the name that MySQL's upsert has for each, if its columns keep theirs. */
function filterSource(place: Place, shape: InsertShape, source: Span, isFilled: boolean): Span[] {
  const { list, edits } = place;
  const { start, end } = source;
  const columns = (): InsertedColumns | undefined => (isFilled ? completeColumns(place, shape, start) : undefined);
  if (list.isWord(start, 'default')) {
    if (end !== start + 2 || shape.columnsAt !== undefined) refuseAt(place, start);
    if (!isFilled) return [];
    edits.replace(list.tokens[start], `(${place.dialect.quoteName(place.coverage.column)})`);
    edits.after(list.tokens[start + 1], ' (', callersValue, ')');
    return [];
  }
  const rowsEnd = shape.rowSpans.at(-1)?.end;
  const isSet = list.isWord(start, 'set');
  if (!isSet && (rowsEnd === undefined || (rowsEnd < end && !list.isWord(rowsEnd, 'as')))) {
    filterSelected(place, source, columns());
    return [];
  }
  const aliasAt = rowAliasAt(place, source);
  if (isSet) filterSet(place, { start: start + 1, end: aliasAt }, isFilled);
  else {
    filterExpressions(place, { start: start + 1, end: aliasAt });
    const into = columns();
    if (into) for (const row of shape.rowSpans) fillRow(place, list.inside(row.start), into);
    if (into?.positions.length === 0 && aliasAt + 2 < end) edits.after(list.tokens[end - 2], ', tybatis_filter');
  }
  if (isSet && isFilled && aliasAt + 2 < end) refuseAt(place, aliasAt);
  return aliasAt + 2 === end ? [tokenSpan(aliasAt + 1)] : [];
}

/** Holds for the caller's row, and fails the statement for any other, as the collision would have without an upsert. */
function ownRowOrFailure(place: Place, target: Span): Piece[] {
  const qualifier = nameSql(place, target);
  const failure = place.rules.failure(foreignRowMark, filterColumn(place, qualifier));
  return ['case when ', ...ownRowTest(place, qualifier), ` then true else ${failure} end`];
}

function filterChanges(place: Place, set: Span, target: Span | undefined, destination: Destination): void {
  for (const assignment of filterAssignments(place, set)) {
    if (target && namesFilterColumn(place, assignment.target)) checkWrittenValue(place, assignment.value, destination);
  }
}

/** `target` is what the columns of a covered table are qualified with. */
function filterOnDuplicate(place: Place, clause: Span, target: Span | undefined, proposed: readonly Span[]): void {
  const { list } = place;
  if (!list.isWord(clause.start + 1, 'key') || !list.isWord(clause.start + 2, 'update')) refuseAt(place, clause.start);
  const set = { ...clause, start: clause.start + 3 };
  const sources = target ? [target, ...proposed] : [];
  filterChanges(place, set, target, { isNewRow: false, sources, takesProposedRow: true });
  if (!target) return;
  // There is no WHERE here, so the test goes in an assignment that changes nothing.
  const column = filterColumn(place, nameSql(place, target));
  const test = ownRowOrFailure(place, target);
  place.edits.before(list.tokens[set.start], `${column} = if(`, ...test, `, ${column}, null), `);
}

function filterOnConflict(place: Place, clause: Span, target: Span | undefined): void {
  const { list } = place;
  const doAt = list.find(clause, (at) => list.isKeyword(at, 'do') && list.isWord(at + 1, 'nothing', 'update'));
  const hasComma = list.find({ ...clause, end: doAt }, (at) => list.isSymbol(at, ',')) < doAt;
  if (doAt === clause.end || hasComma) refuseAt(place, clause.start);
  filterExpressions(place, { ...clause, end: doAt });
  if (list.isWord(doAt + 1, 'nothing') && doAt + 2 === clause.end) return;
  if (!list.isWord(doAt + 2, 'set')) refuseAt(place, doAt + 2);
  const whereAt = list.find({ ...clause, start: doAt }, (at) => list.isKeyword(at, 'where'));
  const where = { ...clause, start: whereAt + 1 };
  const excludedAt = list.find({ ...clause, start: doAt }, (at) => list.isWord(at, 'excluded'));
  const sources = target ? [target, ...(excludedAt < clause.end ? [tokenSpan(excludedAt)] : [])] : [];
  filterChanges(place, { start: doAt + 3, end: whereAt }, target, { isNewRow: false, sources });
  filterExpressions(place, where);
  if (!target) return;
  if (whereAt < clause.end) guardCondition(place, where, ownRowOrFailure(place, target));
  else place.edits.after(list.tokens[clause.end - 1], ' where ', ...ownRowOrFailure(place, target));
}

/** The clauses that follow the rows. Each runs to the next, over any SET and WHERE of its own. */
function closingClauses(place: Place, span: Span): Clause[] {
  const all = readClauses(place.list, span);
  refuseHiddenTables(place, all);
  const clauses = all.filter(({ name }) => name === 'onConflict' || name === 'returning');
  return clauses.map((clause, index) => ({ ...clause, end: clauses[index + 1]?.keywordAt ?? span.end }));
}

export function filterInsert(place: Place, span: Span): void {
  const { list } = place;
  const shape = readInsertShape(place.sql, list, span.start) ?? refuseAt(place, span.end);
  const { table, sourceAt } = shape;
  if (list.nameFrom(table.start).end !== table.end) refuseAt(place, table.start);
  const isFilled = isCovered(place, table);
  if (isFilled && (list.isWord(span.start, 'replace') || shape.modifiers.includes('replace'))) refuse(replacesRows);
  if (shape.columnsAt !== undefined) filterExpressions(place, list.inside(shape.columnsAt));

  const closing = closingClauses(place, { ...span, start: sourceAt });
  const proposed = filterSource(place, shape, { start: sourceAt, end: closing[0]?.keywordAt ?? span.end }, isFilled);
  const qualifier = list.isWord(table.end, 'as') ? tokenSpan(table.end + 1) : table;
  if (list.nameAt(qualifier.end - 1).toLowerCase() === 'excluded') refuseAt(place, qualifier.end - 1);
  const target = isFilled ? qualifier : undefined;
  for (const clause of closing) {
    if (clause.name === 'returning') filterClauses(place, [clause], ['returning']);
    else if (list.isWord(clause.start, 'duplicate')) filterOnDuplicate(place, clause, target, proposed);
    else filterOnConflict(place, clause, target);
  }
}
