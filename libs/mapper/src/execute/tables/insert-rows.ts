import { groupBy } from '../../base/group-by.js';
import type { Statement } from '../../model/statement.js';
import { insertedColumns, type Table, type TableColumn, type TableRow } from '../../model/table.js';
import { missingKey } from '../../render/tables/table-arguments.js';
import { sendWrite } from '../write.js';
import type { PendingRow } from './pending-row.js';
import type { RowSender } from './row-sender.js';

const mostRows = 5000;

const keyedStatements = new WeakMap<Statement, Map<TableColumn, Statement>>();

/** The part of the key that the database is left to choose. MySQL takes 0 as a request for that too. */
export function generatedColumn({ key }: Table, values: TableRow): TableColumn | undefined {
  const [only, other] = key.filter(({ property }) => values[property] === undefined);
  if (only) return other ? undefined : only;
  return key.length === 1 ? key.find(({ property }) => values[property] === 0) : undefined;
}

/** The insert as one that asks for a generated key, which costs too much to do for rows that bring their own. */
export function generating(statement: Statement, column: TableColumn | undefined): Statement {
  if (!column) return statement;
  const known = keyedStatements.get(statement) ?? new Map<TableColumn, Statement>();
  const generatedKeys = { properties: [column.property], columns: [column.name] };
  const keyed = known.get(column) ?? { ...statement, generatedKeys };
  keyedStatements.set(statement, known.set(column, keyed));
  return keyed;
}

/** Which of the columns have a value. */
export function shapeOf(columns: readonly TableColumn[], { values }: PendingRow): string {
  return columns.map(({ property }) => (values[property] === undefined ? '0' : '1')).join('');
}

/** Neighbours only, so that a row still comes after the row that it refers to. */
function runsOf(rows: readonly PendingRow[], kindOf: (row: PendingRow) => unknown): PendingRow[][] {
  const runs: PendingRow[][] = [];
  let last: unknown;
  for (const row of rows) {
    const kind = kindOf(row);
    if (runs.length === 0 || kind !== last) runs.push([]);
    runs.at(-1)?.push(row);
    last = kind;
  }
  return runs;
}

export function noteGeneratedKey({ values, filled }: PendingRow, column: TableColumn | undefined): void {
  if (column && values[column.property] !== undefined) filled[column.property] = values[column.property];
}

/** Rows that bring their key go first, so that no generated key takes one of theirs. */
export async function insertRows(
  sender: RowSender,
  statement: Statement,
  table: Table,
  rows: readonly PendingRow[],
): Promise<number> {
  const { call } = sender;
  const columns = insertedColumns(table);
  const isKeyed = ({ values }: PendingRow): boolean => missingKey(table, values).length === 0;
  const byKey = groupBy([...rows.filter(isKeyed), ...rows.filter((row) => !isKeyed(row))], (row) =>
    shapeOf(table.key, row),
  );
  const kindOf = (row: PendingRow): unknown => {
    const shape = shapeOf(columns, row);
    // The SQL for a row of nothing but defaults has no form for several.
    if (!shape.includes('1')) return Symbol();
    return [generatedColumn(table, row.values)?.property, call.dialect.tableWrites.hasDefaultInValues || shape].join();
  };
  let count = 0;
  for (const run of [...byKey.values()].flatMap((group) => runsOf(group, kindOf))) {
    const column = generatedColumn(table, run[0]?.values ?? {});
    // Copies take the keys, since an upsert may roll back and try the same rows again.
    const copies = run.map((row) => ({ ...row, values: { ...row.values } }));
    const chunks = sender.chunks(statement, copies, mostRows, (items) => items.map(({ values }) => values));
    for await (const { params, bound } of chunks) {
      count += await sendWrite(call, generating(statement, column), params, bound);
    }
    for (const row of copies) noteGeneratedKey(row, column);
  }
  return count;
}
