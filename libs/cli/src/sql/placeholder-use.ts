import type { ColumnKind, Span, TokenList } from '@tybatis/mapper/tooling';
import { columnNamed, expressionColumn } from './expression-column.js';
import type { Query } from './query.js';
import { findColumn, type SqlColumn } from './scope.js';

/** What the SQL around a placeholder tells of its value. */
export interface PlaceholderUse {
  readonly column: SqlColumn;
  /** `omittable` is a null that may as well be left out. */
  readonly nulls: 'refused' | 'accepted' | 'omittable';
}

const comparisons = ['=', '<', '>', '<=', '>=', '<>', '!=', '<=>'];
const arithmetic = ['+', '-', '*', '/', '%'];
const textFunctions = [
  'concat',
  'concat_ws',
  'lower',
  'upper',
  'trim',
  'find_in_set',
  'instr',
  'locate',
  'str_to_date',
];
const clauseWords = ['set', 'update', 'where', 'on', 'having', 'select', 'when', 'and', 'or'];

function ofKind(kind: ColumnKind): PlaceholderUse {
  return { column: { kind }, nulls: 'refused' };
}

function compared(column: SqlColumn | undefined): PlaceholderUse | undefined {
  return column?.kind && { column, nulls: 'refused' };
}

/** A list of the column's values, as `= any(?)` takes. */
function listOf({ kind, declared }: SqlColumn): PlaceholderUse | undefined {
  return kind && { column: { kind: 'array', itemKind: kind, declared }, nulls: 'refused' };
}

/** The span with the `::type` that follows it, if one does. */
function withCast(list: TokenList, span: Span): Span {
  if (!list.isSymbol(span.end, '::')) return span;
  let { end } = list.nameFrom(span.end + 1);
  if (list.isSymbol(end, '(')) end = list.after(end);
  while (list.isSymbol(end, '[', ']')) end += 1;
  return withCast(list, { ...span, end: Math.max(end, span.end + 1) });
}

/** The name, call or group whose last token is at the position. */
function operandUpTo(list: TokenList, last: number): Span {
  if (!list.isSymbol(last, ')')) return list.nameUpTo(last);
  const opener = list.startOf(last);
  const isCall = list.tokens[opener - 1]?.kind === 'word' && !list.isWord(opener - 1, ...clauseWords, 'not');
  return { start: isCall ? opener - 1 : opener, end: last + 1 };
}

function columnBefore(query: Query, operator: number): SqlColumn {
  const last = operator - (query.list.isWord(operator - 1, 'not') ? 2 : 1);
  return expressionColumn(query.list, operandUpTo(query.list, last), query.scopeAt(operator));
}

function isAssignment(list: TokenList, equals: number): boolean {
  let at = list.nameUpTo(equals - 1).start - 1;
  const isListed = list.isSymbol(at, ',');
  while (isListed && at >= 0 && !list.isSymbol(at, '(') && !list.isWord(at, 'set', 'update', 'select', 'by')) {
    at = list.startOf(at) - 1;
  }
  return list.isWord(at, 'set', 'update');
}

/** The column that an INSERT fills from the item of VALUES or SELECT at that place. */
function insertedUse(query: Query, position: number): PlaceholderUse | undefined {
  const { insert, verbAt } = query.statement;
  const scope = query.scopeAt(verbAt);
  const target = scope?.relations.at(-1);
  if (!insert || !target) return undefined;
  const name = insert.columns?.[position];
  const column = name === undefined ? target.columns?.[position] : findColumn(scope, name, target.alias);
  const isOmittable = column?.isNullable === true || column?.declared?.isAutoIncrement === true;
  return column && { column, nulls: isOmittable ? 'omittable' : 'refused' };
}

function isValuesRow(list: TokenList, opener: number): boolean {
  let at = opener;
  while (list.isSymbol(at - 1, ',') && list.isSymbol(at - 2, ')')) at = list.startOf(at - 2);
  return list.isWord(at - 1, 'values', 'value');
}

function positionIn(list: TokenList, items: Span, { start }: Span): number {
  return list.split(items).findIndex((item) => item.start === start);
}

/** The use of a value that is a whole item between parentheses. */
function itemUse(query: Query, span: Span, opener: number): PlaceholderUse | undefined {
  const { list } = query;
  const items = list.inside(opener);
  const position = positionIn(list, items, span);
  if (isValuesRow(list, opener)) return insertedUse(query, position);
  if (list.isWord(opener - 1, 'in')) return compared(columnBefore(query, opener - 1));
  if (list.isWord(opener - 1, 'any', 'all', 'some')) {
    return list.isSymbol(opener - 2, ...comparisons) ? listOf(columnBefore(query, opener - 2)) : undefined;
  }
  if (list.isWord(opener - 1, ...textFunctions)) return ofKind('text');
  if (list.isWord(opener - 1, 'date', 'date_format') && position === 0) return ofKind('datetime');
  if (list.isWord(opener - 1, 'coalesce', 'ifnull')) {
    const call = { start: opener - 1, end: items.end + 1 };
    const column = useOf(query, call)?.column ?? expressionColumn(list, call, query.scopeAt(opener));
    return { column, nulls: span.end === items.end ? 'refused' : 'omittable' };
  }
  const outer = list.openerOf(opener);
  if (!list.isWord(outer - 1, 'in') || !list.isSymbol(outer - 2, ')')) return undefined;
  const name = list.split(list.inside(list.startOf(outer - 2)))[position];
  return compared(name && columnNamed(list, name, query.scopeAt(outer)));
}

/** The use of a value after WHEN, THEN or ELSE. */
function caseUse(query: Query, at: number): PlaceholderUse | undefined {
  const { list } = query;
  let start = at;
  while (start >= 0 && !list.isWord(start, 'case')) start = list.startOf(start) - 1;
  if (start < 0) return undefined;
  if (!list.isWord(at, 'when')) return useOf(query, { start, end: start });
  return compared(columnNamed(list, list.nameFrom(start + 1), query.scopeAt(at)));
}

function operatorUse(query: Query, { start, end }: Span): PlaceholderUse | undefined {
  const { list } = query;
  const before = start - 1;
  if (list.isWord(before, 'like', 'ilike', 'regexp', 'rlike', 'glob', 'escape')) return ofKind('text');
  if (list.isSymbol(before, '||', '@>', '<@', '&&', ...arithmetic)) {
    const column = columnBefore(query, before);
    // Beside a list or a document, each of these takes another.
    if (column.kind === 'array' || column.kind === 'json') return compared(column);
  }
  if (list.isSymbol(before, '||') || list.isSymbol(end, '||')) return ofKind('text');
  if (list.isWord(before, 'limit', 'offset', 'interval') || list.isWord(start - 3, 'limit')) return ofKind('integer');
  if (list.isWord(before, 'between')) return compared(columnBefore(query, before));
  if (list.isWord(before, 'and') && list.isWord(start - 3, 'between')) return compared(columnBefore(query, start - 3));
  if (list.isSymbol(before, ...arithmetic) || list.isSymbol(end, ...arithmetic)) {
    if (end > start + 1 && list.isSymbol(start + 1, '::')) return undefined;
    if (list.isWord(end + 1, 'interval') && list.isSymbol(end, '+', '-')) return ofKind('datetime');
    const { kind } = list.isSymbol(before, ...arithmetic) ? columnBefore(query, before) : {};
    return ofKind(kind === 'decimal' || kind === 'bigint' ? kind : 'float');
  }
  if (list.isSymbol(before, ...comparisons)) {
    const column = columnBefore(query, before);
    const takesNull = list.isSymbol(before, '<=>') || (column.isNullable === true && isAssignment(list, before));
    return takesNull ? { column, nulls: 'accepted' } : compared(column);
  }
  if (!list.isSymbol(end, ...comparisons)) return undefined;
  const isAmong = list.isWord(end + 1, 'any', 'all', 'some') && list.isSymbol(end + 2, '(');
  const column = columnNamed(list, list.nameFrom(isAmong ? end + 3 : end + 1), query.scopeAt(end));
  return compared(isAmong ? column && { kind: column.declared?.itemKind, declared: column.declared } : column);
}

function useOf(query: Query, span: Span): PlaceholderUse | undefined {
  const { list } = query;
  const { start, end } = span;
  if (list.isWord(end, 'is')) return { column: {}, nulls: 'omittable' };
  const use = operatorUse(query, span);
  if (use) return use;
  if (list.isWord(start - 1, 'when', 'then', 'else')) return caseUse(query, start - 1);
  const opener = list.openerOf(start);
  if (opener >= 0) {
    const isItem = list.isSymbol(start - 1, '(', ',') && list.isSymbol(end, ')', ',');
    return isItem ? itemUse(query, span, opener) : undefined;
  }
  const select = list.tokens.findLastIndex((token, at) => at < start && token.depth === 0 && list.isWord(at, 'select'));
  const position = select < 0 ? -1 : positionIn(list, { start: select + 1, end }, span);
  return position < 0 ? undefined : insertedUse(query, position);
}

export function placeholderUse(query: Query, at: number): PlaceholderUse | undefined {
  return useOf(query, withCast(query.list, { start: at, end: at + 1 }));
}
