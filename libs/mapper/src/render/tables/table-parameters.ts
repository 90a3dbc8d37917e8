import { TybatisError } from '../../base/tybatis-error.js';
import type { Table, TableMethod, TableRow } from '../../model/table.js';
import type { Dialect } from '../../sql/dialect.js';
import { exampleSql, type ExampleSql } from './example-sql.js';
import { keyOf, listOf, refuseArgument, rowOf } from './table-arguments.js';

type Flags = Record<string, boolean>;

/** The argument of a soft delete, with the values that `onUpdate` gave. */
export class SoftDeletion {
  constructor(
    /** An id, a list of ids or an Example. */
    readonly target: unknown,
    readonly patch: TableRow,
  ) {}
}

/** The parameters of the select by which an upsert finds its stored rows. */
export interface KeySearch {
  readonly rows: readonly TableRow[];
  readonly locks: boolean;
}

function flagsOf({ columns }: Table, holds: (property: string) => boolean): Flags {
  return Object.fromEntries(columns.map(({ property }, at) => [`c${at}`, holds(property)]));
}

function givenIn(table: Table, rows: readonly TableRow[], mayDiffer = false): Flags {
  return flagsOf(table, (property) => {
    const count = rows.reduce((sum, row) => sum + (row[property] === undefined ? 0 : 1), 0);
    if (!mayDiffer && count > 0 && count < rows.length)
      refuseArgument(`the rows of one statement must all have "${property}", or none of them`);
    return count > 0;
  });
}

function inserting(table: Table, rows: readonly TableRow[], { tableWrites }: Dialect): object {
  const given = givenIn(table, rows, tableWrites.hasDefaultInValues);
  const flags = table.columns.map(({ property }, at) => [property, `c${at}`] as const);
  const entries = rows.map((row) => {
    const lacks: Flags = {};
    for (const [property, flag] of flags) lacks[flag] = row[property] === undefined;
    return { row, lacks };
  });
  return { given, entries };
}

function byKeys(rows: readonly TableRow[]): object {
  return { rows, hasRows: rows.length > 0 };
}

function patching(table: Table, patch: TableRow): object {
  return { patch, given: givenIn(table, [patch]) };
}

function narrowed(table: Table, example: unknown): ExampleSql {
  const sql = exampleSql(table, example);
  if (sql.mayChangeRows) return sql;
  const reason = "this would change every row, as it has no condition; if that is meant, call the Example's";
  throw new TybatisError('EMPTY_WHERE', `${reason} allowAllRows()`);
}

/** What a delete stores in place of removing a row. */
function deleting(table: Table, params: unknown): [target: unknown, marks: object] {
  const { target, patch } = params instanceof SoftDeletion ? params : new SoftDeletion(params, {});
  const { softDelete } = table;
  return [target, softDelete ? patching(table, { ...patch, [softDelete.column.property]: softDelete.deleted() }) : {}];
}

/** The arguments of `update`, which a mapper's method passes by name. */
export function changeIn(params: unknown): { readonly patch?: unknown; readonly example?: unknown } {
  return params ?? {};
}

function parametersOf({ table, action }: TableMethod, params: unknown, dialect: Dialect): object {
  const rowsIn = (list: unknown): TableRow[] => listOf(list).map((row) => rowOf(table, row));
  const keysIn = (list: unknown): TableRow[] => listOf(list).map((id) => keyOf(table, id));
  switch (action) {
    case 'selectById':
      return { row: keyOf(table, params) };
    case 'selectByIds':
      return byKeys(keysIn(params));
    case 'select':
    case 'selectPage':
    case 'selectCount':
      return exampleSql(table, params);
    case 'findStored':
      return { ...byKeys(keysIn((params as KeySearch).rows)), locks: (params as KeySearch).locks };
    case 'insert':
    case 'insertMany':
    case 'upsert':
      return inserting(table, rowsIn(Array.isArray(params) ? params : [params]), dialect);
    case 'updateById':
      return { row: keyOf(table, rowOf(table, params)), ...patching(table, rowOf(table, params)) };
    case 'updateMany': {
      const rows = rowsIn(params);
      const [patch = {}] = rows;
      const differs = flagsOf(table, (property) => rows.some((row) => row[property] !== patch[property]));
      return { ...byKeys(rows), given: givenIn(table, rows), patch, differs };
    }
    case 'update': {
      const { patch, example } = changeIn(params);
      return { ...narrowed(table, example), ...patching(table, rowOf(table, patch, 'a patch')) };
    }
    case 'deleteById':
    case 'deleteByIds':
    case 'delete': {
      const [target, marks] = deleting(table, params);
      if (action === 'delete') return { ...narrowed(table, target), ...marks };
      return { ...(action === 'deleteById' ? { row: keyOf(table, target) } : byKeys(keysIn(target))), ...marks };
    }
  }
}

/** Turns the argument of a table method into what its dynamic SQL reads. */
export function tableParameters(method: TableMethod, params: unknown, dialect: Dialect): object {
  return { ...parametersOf(method, params, dialect), live: method.table.softDelete?.live };
}
