import { groupBy } from '../../base/group-by.js';
import { microsecondsOf } from '../../driver/microseconds.js';
import type { Statement } from '../../model/statement.js';
import { insertedColumns, type Table, type TableRow } from '../../model/table.js';
import { keyOf } from '../../render/tables/table-arguments.js';
import { sendWrite } from '../write.js';
import { shapeOf } from './insert-rows.js';
import { checksVersion, staleRows, type PendingRow } from './pending-row.js';
import type { RowSender } from './row-sender.js';

/** The server looks through a CASE for each row, so its work grows with the square of this. */
export const mostRowsInCase = 1000;

function keyText(value: unknown): unknown {
  if (value instanceof Date) return [value.getTime(), microsecondsOf(value)];
  if (value instanceof Uint8Array) return [Buffer.from(value).toString('hex')];
  return typeof value === 'number' || typeof value === 'bigint' ? String(value) : value;
}

/** One statement can change a row only once, so a key's second row goes in a second round, and so on. */
export function inRounds<Row extends { readonly values: TableRow }>(table: Table, rows: readonly Row[]): Row[][] {
  const seen = new Map<string, number>();
  const rounds = groupBy(rows, ({ values }) => {
    const key = JSON.stringify(Object.values(keyOf(table, values)).map(keyText));
    const round = seen.get(key) ?? 0;
    seen.set(key, round + 1);
    return round;
  });
  return [...rounds.values()];
}

/** Patches go together when they set the same columns, so that no value that is kept passes through a CASE. */
export async function updateRows(
  sender: RowSender,
  statement: Statement,
  table: Table,
  rows: readonly PendingRow[],
): Promise<number> {
  const columns = insertedColumns(table);
  const groups = inRounds(table, rows).flatMap((round) => [...groupBy(round, (row) => shapeOf(columns, row)).values()]);
  let count = 0;
  for (const group of groups) {
    const chunks = sender.chunks(statement, group, mostRowsInCase, (items) => items.map(({ values }) => values));
    for await (const { items, params, bound } of chunks) {
      const matched = await sendWrite(sender.call, statement, params, bound);
      if (matched < items.length && items.some((row) => checksVersion(table, row)))
        throw staleRows(items.length - matched);
      count += matched;
    }
  }
  return count;
}
