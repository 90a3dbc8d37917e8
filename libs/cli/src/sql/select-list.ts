import {
  readItems,
  subqueriesIn,
  type Block,
  type Dialect,
  type SelectItem,
  type Span,
  type TokenList,
} from '@tybatis/mapper/tooling';
import { standInValue } from '../branches/fill-pastes.js';
import { columnNamed, expressionColumn } from './expression-column.js';
import { sameName, type Scope, type SqlColumn } from './scope.js';

function starColumns(list: TokenList, { start, end }: Span, scope: Scope): SqlColumn[] | undefined {
  const relations = scope.relations.filter(({ alias }) => end - start === 1 || sameName(alias, list.valueAt(end - 3)));
  if (relations.length === 0 || relations.some(({ columns }) => !columns)) return undefined;
  return relations.flatMap((relation) => (relation.columns ?? []).map((column) => ({ ...column, relation })));
}

function itemColumn(list: TokenList, { expression, alias }: SelectItem, scope: Scope): SqlColumn {
  const { start, end } = expression;
  const label = alias ?? (list.nameFrom(start).end === end ? list.valueAt(end - 1) : undefined);
  const isPasted = list.slice(expression).some(({ value }, index) => {
    return value === standInValue || columnNamed(list, list.nameFrom(start + index), scope)?.isPasted;
  });
  return isPasted ? { label, isPasted } : { ...expressionColumn(list, expression, scope), label };
}

function hasGroupingSets(block: Block): boolean {
  return block.list.find(block, (at) => block.list.isWord(at, 'rollup', 'cube', 'sets')) < block.end;
}

/** A grouping set leaves out whole expressions, which are then NULL whatever they compute. A count is never one of them. */
function underGroupingSets(column: SqlColumn, list: TokenList, { expression }: SelectItem): SqlColumn {
  const isInDoubt = column.isNullable === false && !list.isWord(expression.start, 'count');
  return isInDoubt ? { ...column, isNullable: undefined } : column;
}

/** ROLLUP, CUBE and GROUPING SETS add rows of NULLs, and an aggregate with no GROUP BY makes a row of them out of no rows. */
function addsNullRows(block: Block, items: Span, dialect: Dialect): boolean {
  const { list } = block;
  const has = (word: string): boolean => list.find(block, (at) => list.isWord(at, word)) < block.end;
  const subqueries = subqueriesIn(list, items);
  const isAggregate = (at: number): boolean =>
    list.isSymbol(at + 1, '(') &&
    dialect.functionKind(list.valueAt(at), list.items(at + 1).length) === 'aggregate' &&
    !list.isWord(list.after(at + 1), 'over') &&
    !subqueries.some(({ start, end }) => start <= at && at < end);
  return (
    hasGroupingSets(block) ||
    (!has('group') && list.slice(items).some((_token, index) => isAggregate(items.start + index)))
  );
}

function withNullableColumns(scope: Scope): Scope {
  const relations = scope.relations.map((relation) => ({
    ...relation,
    columns: relation.columns?.map((column) => ({ ...column, isNullable: true })),
  }));
  return { ...scope, relations };
}

/** The columns that a SELECT returns, or undefined where a `*` stands for unknown ones. */
export function selectedColumns(block: Block, own: Scope, dialect: Dialect): SqlColumn[] | undefined {
  const { list, items } = block;
  if (!items) return undefined;
  const scope = addsNullRows(block, items, dialect) ? withNullableColumns(own) : own;
  const columns: SqlColumn[] = [];
  for (const item of readItems(list, items)) {
    const isStar = list.isSymbol(item.expression.end - 1, '*');
    const found = isStar ? starColumns(list, item.expression, scope) : [itemColumn(list, item, scope)];
    if (!found) return undefined;
    columns.push(...(hasGroupingSets(block) ? found.map((one) => underGroupingSets(one, list, item)) : found));
  }
  return columns;
}
