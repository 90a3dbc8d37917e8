import { TybatisError } from '../../base/tybatis-error.js';
import type { Table, TableRow } from '../../model/table.js';
import { refuseArgument, rowOf } from '../../render/tables/table-arguments.js';

/** One of the application's objects on its way to the database. The object is left alone until all is stored. */
export interface PendingRow {
  readonly source: object;
  /** What is bound. A generated key lands here first. */
  readonly values: TableRow;
  /** What the object gets afterwards, besides that key. */
  readonly filled: TableRow;
}

/** An object, and its values as they were when the method was called. */
export interface GivenRow {
  readonly source: object;
  readonly values: TableRow;
}

export function givenRow(table: Table, source: unknown): GivenRow {
  return { values: rowOf(table, source), source: source as object };
}

function hookValues(table: Table, name: 'onInsert' | 'onUpdate', row: TableRow): TableRow {
  const values = table[name]?.({ ...row });
  return values === undefined ? {} : rowOf(table, values, `what ${name} returns`);
}

/** What `onUpdate` gives, but for the key and the version, by which rows are found. */
export function updateValues(table: Table, patch: TableRow): TableRow {
  const finding = [...table.key, table.version].map((column) => column?.property);
  return Object.fromEntries(
    Object.entries(hookValues(table, 'onUpdate', patch)).filter(([property]) => !finding.includes(property)),
  );
}

export function rowToInsert(table: Table, { source, values: given }: GivenRow): PendingRow {
  const { key, version, softDelete } = table;
  const offered = {
    ...(version && { [version.property]: 0 }),
    ...(softDelete && { [softDelete.column.property]: softDelete.live }),
    ...hookValues(table, 'onInsert', given),
  };
  const filled = Object.fromEntries(Object.entries(offered).filter(([property]) => (given[property] ?? null) === null));
  const values = { ...given, ...filled };
  // Not every database generates a key in place of NULL.
  for (const { property } of key) if (values[property] === null) values[property] = undefined;
  return { source, values, filled };
}

/** The next version, of the type that the last one came in. */
function raised(version: unknown): unknown {
  if (Number.isSafeInteger(version)) return (version as number) + 1;
  if (typeof version === 'bigint') return version + 1n;
  if (typeof version === 'string' && /^-?\d+$/.test(version)) return String(BigInt(version) + 1n);
  return refuseArgument('a version must be a whole number');
}

export function rowToUpdate(table: Table, { source, values: given }: GivenRow): PendingRow {
  const filled = updateValues(table, given);
  const values = { ...given, ...filled };
  const version = table.version?.property;
  if (version !== undefined && values[version] !== undefined) filled[version] = raised((values[version] ??= 0));
  return { source, values, filled };
}

export function checksVersion({ version }: Table, { values }: PendingRow): boolean {
  return version !== undefined && values[version.property] !== undefined;
}

export function staleRows(count: number): TybatisError {
  const rows = count === 1 ? 'a row was' : `${count} rows were`;
  return new TybatisError('STALE_ROW', `${rows} changed or deleted since the given version was read`);
}

/** A frozen object stays as it is, since the write has happened and must not seem to have failed. */
export function writeBack(rows: readonly PendingRow[]): void {
  for (const { source, filled } of rows) {
    for (const [property, value] of Object.entries(filled)) Reflect.set(source, property, value);
  }
}
