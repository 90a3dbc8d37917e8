import { readItems, type Block, type SelectItem, type Span, type TokenList } from '@tybatis/mapper/tooling';
import { expressionColumn } from './expression-column.js';
import { sameName, type Scope, type SqlColumn } from './scope.js';

const aggregates = ['count', 'sum', 'avg', 'min', 'max', 'total', 'group_concat'];

function starColumns(list: TokenList, { start, end }: Span, scope: Scope): SqlColumn[] | undefined {
  const relations = scope.relations.filter(({ alias }) => end - start === 1 || sameName(alias, list.valueAt(end - 3)));
  if (relations.length === 0 || relations.some(({ columns }) => !columns)) return undefined;
  return relations.flatMap((relation) => (relation.columns ?? []).map((column) => ({ ...column, relation })));
}

function itemColumn(list: TokenList, { expression, alias }: SelectItem, scope: Scope): SqlColumn {
  const { start, end } = expression;
  const label = alias ?? (list.nameFrom(start).end === end ? list.valueAt(end - 1) : undefined);
  return { ...expressionColumn(list, expression, scope), label };
}

/** ROLLUP adds rows of NULLs, and an aggregate with no GROUP BY makes a row of them out of no rows. */
function addsNullRows(list: TokenList, block: Span, items: Span): boolean {
  const has = (word: string): boolean => list.find(block, (at) => list.isWord(at, word)) < block.end;
  const isAggregate = (at: number): boolean =>
    list.isWord(at, ...aggregates) && list.isSymbol(at + 1, '(') && !list.isWord(list.after(at + 1), 'over');
  return has('rollup') || (!has('group') && list.find(items, isAggregate) < items.end);
}

/** The columns that a SELECT returns, or undefined where a `*` stands for unknown ones. */
export function selectedColumns(block: Block, scope: Scope): SqlColumn[] | undefined {
  const { list, items } = block;
  if (!items) return undefined;
  const columns: SqlColumn[] = [];
  for (const item of readItems(list, items)) {
    const isStar = list.isSymbol(item.expression.end - 1, '*');
    const found = isStar ? starColumns(list, item.expression, scope) : [itemColumn(list, item, scope)];
    if (!found) return undefined;
    columns.push(...found);
  }
  if (!addsNullRows(list, block, items)) return columns;
  return columns.map((column) => (column.relation ? { ...column, isNullable: true, relation: undefined } : column));
}
