import { didYouMean } from '../../base/suggest.js';
import { raw, RawSql } from '../../model/raw.js';
import type { Table, TableColumn } from '../../model/table.js';
import type { Criteria } from '../builders/criteria.js';
import { AnyOf, everyRow, type Criterion } from '../builders/criterion.js';
import { Example, SortList } from '../builders/example.js';
import { refuseArgument } from './table-arguments.js';

/** An Example in the terms of one table. */
export interface ExampleSql {
  /** Its `#{}` read `values`. */
  readonly filter: RawSql | null;
  readonly values: readonly unknown[];
  /** Text that is not `raw()` is checked as any `${}` is. */
  readonly order: string | RawSql | null;
  /** It has a condition, or says outright that it needs none. */
  readonly mayChangeRows: boolean;
}

function columnOf({ columns }: Table, property: string): TableColumn {
  const column = columns.find((one) => one.property === property);
  if (column) return column;
  const properties = columns.map((one) => one.property);
  return refuseArgument(`the table has no property "${property}"${didYouMean(property, properties)}`);
}

function criterionSql(table: Table, criterion: Criterion, values: unknown[]): string {
  if (criterion instanceof AnyOf) return `(${anySql(table, criterion.groups, values)})`;
  const { property, operator = '', condition, value } = criterion;
  const column = property === undefined ? undefined : columnOf(table, property);
  const bind = (bound: unknown): string => {
    const path = `values.${values.push(bound) - 1}`;
    // A pattern is text, whatever the column holds.
    return column && !operator.endsWith('like') ? column.bind(path) : `#{${path}}`;
  };
  let operands = '';
  if (criterion.singleValue) operands = ` ${bind(value)}`;
  else if (criterion.betweenValue) operands = ` ${bind(value)} and ${bind(criterion.secondValue)}`;
  else if (criterion.listValue) operands = ` (${(value as unknown[]).map(bind).join(', ')})`;
  if (column) return `${column.sql} ${operator}${operands}`;
  if (!(condition instanceof RawSql)) refuseArgument('a condition of your own must be wrapped in raw()');
  return `(${condition.toString()}${operands})`;
}

function anySql(table: Table, groups: readonly Criteria[], values: unknown[]): string {
  return groups
    .map(({ allCriteria }) => allCriteria.map((criterion) => criterionSql(table, criterion, values)).join(' and '))
    .join(' or ');
}

/** `andNotIn` with no values is no condition either. */
function matchesEveryRow(groups: readonly Criteria[]): boolean {
  const alwaysHolds = (criterion: Criterion): boolean =>
    criterion instanceof AnyOf ? matchesEveryRow(criterion.groups) : criterion.condition === everyRow;
  return groups.length === 0 || groups.some(({ allCriteria }) => allCriteria.every(alwaysHolds));
}

function orderOf(table: Table, { orderByClause: clause }: Example): ExampleSql['order'] {
  if (!(clause instanceof SortList)) return String(clause ?? '').trim() === '' ? null : clause;
  return raw(clause.sorts.map(({ property, direction }) => `${columnOf(table, property).sql} ${direction}`).join(', '));
}

/** The table's own columns and type handlers count, and not those that the Example was given. */
export function exampleSql(table: Table, given: unknown): ExampleSql {
  if (given === undefined || given === null) return { filter: null, values: [], order: null, mayChangeRows: false };
  if (!(given instanceof Example)) refuseArgument('a filter must be an Example');
  const example = given as Example;
  const groups = example.groups.filter(({ valid }) => valid);
  const values: unknown[] = [];
  return {
    filter: groups.length === 0 ? null : raw(anySql(table, groups, values)),
    values,
    order: orderOf(table, example),
    mayChangeRows: example.allowsAllRows || !matchesEveryRow(groups),
  };
}
