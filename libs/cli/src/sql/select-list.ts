import { isName, type Span, type TokenList } from '@tybatis/mapper/tooling';
import { expressionColumn } from './expression-column.js';
import { sameName, type Scope, type SqlColumn } from './scope.js';

const modifiers = /^(?:all|distinct|distinctrow|high_priority|straight_join|sql_\w+)$/;
const listEnds = ['from', 'into', 'where', 'group', 'order', 'limit', 'for'];
const operatorWords = ['and', 'or', 'not', 'is', 'like', 'div', 'mod', 'collate', 'binary', 'over'];
const aggregates = ['count', 'sum', 'avg', 'min', 'max', 'total', 'group_concat'];

function starColumns(list: TokenList, { start, end }: Span, scope: Scope): SqlColumn[] | undefined {
  const relations = scope.relations.filter(({ alias }) => end - start === 1 || sameName(alias, list.valueAt(end - 3)));
  if (relations.length === 0 || relations.some(({ columns }) => !columns)) return undefined;
  return relations.flatMap((relation) => (relation.columns ?? []).map((column) => ({ ...column, relation })));
}

function itemColumn(list: TokenList, { start, end }: Span, scope: Scope): SqlColumn {
  const [before, last] = [list.tokens[end - 2], list.tokens[end - 1]];
  const canBeAlias = last?.kind === 'string' || (isName(last) && !list.isWord(end - 1, 'end', 'null'));
  const followsValue = before?.kind === 'symbol' ? before.value === ')' : !list.isWord(end - 2, ...operatorWords);
  if (end - start < 2 || !canBeAlias || !followsValue) {
    const label = list.nameFrom(start).end === end ? last?.value : undefined;
    return { ...expressionColumn(list, { start, end }, scope), label };
  }
  const column = expressionColumn(list, { start, end: end - (list.isWord(end - 2, 'as') ? 2 : 1) }, scope);
  return { ...column, label: last.kind === 'string' ? last.value.slice(1, -1) : last.value };
}

/** ROLLUP adds rows of NULLs, and an aggregate with no GROUP BY makes a row of them out of no rows. */
function addsNullRows(list: TokenList, block: Span, items: Span): boolean {
  const has = (word: string): boolean => list.find(block, (at) => list.isWord(at, word)) < block.end;
  const isAggregate = (at: number): boolean =>
    list.isWord(at, ...aggregates) && list.isSymbol(at + 1, '(') && !list.isWord(list.after(at + 1), 'over');
  return has('rollup') || (!has('group') && list.find(items, isAggregate) < items.end);
}

/** The columns that a SELECT returns, or undefined where a `*` stands for unknown ones. */
export function selectedColumns(list: TokenList, block: Span, scope: Scope): SqlColumn[] | undefined {
  if (!list.isWord(block.start, 'select')) return undefined;
  const start = list.find({ ...block, start: block.start + 1 }, (at) => !modifiers.test(list.valueAt(at)));
  const items = { start, end: list.find({ ...block, start }, (at) => list.isWord(at, ...listEnds)) };
  const columns: SqlColumn[] = [];
  for (const item of list.split(items)) {
    const found = list.isSymbol(item.end - 1, '*') ? starColumns(list, item, scope) : [itemColumn(list, item, scope)];
    if (!found) return undefined;
    columns.push(...found);
  }
  if (!addsNullRows(list, block, items)) return columns;
  return columns.map((column) => (column.relation ? { ...column, isNullable: true, relation: undefined } : column));
}
