import { refuseUnknownOptions } from '../base/options.js';
import { TybatisError } from '../base/tybatis-error.js';
import { allTablesBut, onlyTables, type Coverage } from '../sql/filter/coverage.js';
import { filterKey, Filter } from './filter.js';
import type { Plugin } from './plugin.js';

/** What a row filter's column is compared with. Give it the column's own type. */
export type RowFilterValue = string | number | bigint | Uint8Array;

/** The options of `rowFilter`. */
export interface RowFilterOptions {
  /** The column that says whose a row is. Every covered table must have it. */
  readonly column: string;
  /**
   * The caller's value, or a list of them. It is asked for each statement that uses a covered table, in the caller's
   * async context. An empty list matches no row, and null or undefined refuses the call.
   */
  readonly value: () => RowFilterValue | readonly RowFilterValue[] | ReadonlySet<RowFilterValue> | null | undefined;
  /** Covers only these tables and views. A name may have a schema before it. */
  readonly tables?: readonly string[];
  /** Without `tables`, covers all tables and views but these. */
  readonly except?: readonly string[];
}

/** A plugin that keeps each caller to their own rows. */
export interface RowFilter extends Plugin {
  /** Runs `work`, and all that it starts, without this filter. Other filters stay on. */
  off<Result>(work: () => Result): Result;
}

function invalid(problem: string): never {
  throw new TybatisError('INVALID_CONFIG', `rowFilter: ${problem}`);
}

/** A name with quotes or spaces around it would match no table, and leave that table unfiltered. */
function isPlainName(name: unknown): name is string {
  return typeof name === 'string' && name.split('.').every((part) => /^(?!\s)[^`"'[\],*\0]+(?<!\s)$/.test(part));
}

function namesIn(option: string, names: unknown): string[] {
  if (Array.isArray(names) && names.every(isPlainName)) return names;
  invalid(`${option} must be a list of table names, without quotes or patterns`);
}

function coverageOf({ column, tables, except }: RowFilterOptions): Coverage {
  if (!isPlainName(column) || column.includes('.'))
    invalid("column must be a column's name, without quotes or a table");
  if (tables === undefined) return allTablesBut(column, namesIn('except', except ?? []));
  if (except !== undefined) invalid('give tables or except, not both');
  if (namesIn('tables', tables).length === 0) invalid('tables is empty, so nothing would be filtered');
  return onlyTables(column, tables);
}

/**
 * Makes a plugin that keeps tenants, or departments, apart in SQL that does not mention them. It filters every covered
 * table that a statement reads or changes, fills the column of new rows, and refuses what it cannot read for certain.
 *
 * @example
 * const tenants = rowFilter({ column: 'tenant_id', value: () => caller().tenantId, except: ['dictionary'] });
 * const db = await createSessionFactory({ dataSource, mappers, plugins: [tenants] });
 * await tenants.off(() => db.selectList('reports.allTenants'));
 */
export function rowFilter(options: RowFilterOptions): RowFilter {
  if (typeof (options as Partial<RowFilterOptions> | undefined)?.value !== 'function')
    invalid("value must be a function that gives the caller's value");
  refuseUnknownOptions(options, ['column', 'value', 'tables', 'except'], 'rowFilter', 'INVALID_CONFIG');
  const filter = new Filter(coverageOf(options), options.value);
  const plugin: RowFilter = { off: (work) => filter.off(work) };
  return Object.assign(plugin, { [filterKey]: filter });
}
