import type { BoundSql } from '../model/bound-sql.js';
import type { Statement } from '../model/statement.js';
import type { InsertShape } from '../sql/insert-shape.js';
import { readRepeatableInsert, type RepeatableInsert } from '../sql/repeatable-insert.js';
import { bytesOf } from './bound-size.js';
import type { Call } from './call.js';
import { assignGeneratedKeys, assignKeyRows } from './generated-keys.js';
import { isRejectedRewrite } from './rejected-rewrite.js';

export interface QueuedWrite {
  readonly params: unknown;
  readonly bound: BoundSql;
}

/** A table into which rows can be inserted together. */
interface MergeableTable {
  readonly keyColumn: { readonly name: string; readonly position: number } | undefined;
}

/** With fewer, checking the table costs more than merging saves. */
const fewestRows = 4;
const mostRows = 1000;
const mostValues = 30_000;
const mostBytes = 1_000_000;

/** Asked for each run, since a remembered answer could be out of date. Like a driver's own queries, it is not reported. */
async function checkTable(
  call: Call,
  statement: Statement,
  { tablePath }: InsertShape,
): Promise<MergeableTable | undefined> {
  const query = call.dialect.mergedInserts?.checkTable(tablePath);
  if (!query) return undefined;
  try {
    const { resultSets } = await call.channel.send(
      statement,
      { ...query, isTentative: true, timeoutMs: statement.timeoutMs },
      'primary-read',
    );
    const [row, another] = resultSets[0]?.rows ?? [];
    if (!row || another) return undefined;
    const [name, position] = row as [string | Uint8Array | null, unknown];
    return {
      keyColumn: name === null ? undefined : { name: name.toString().toLowerCase(), position: Number(position) },
    };
  } catch (error) {
    if (isRejectedRewrite(error)) return undefined;
    throw error;
  }
}

/** Who chooses the rows' keys. Undefined for a mixture, in which the server would pass over some keys. */
function keyChooser(
  { columns, rows }: InsertShape,
  { keyColumn }: MergeableTable,
  writes: readonly QueuedWrite[],
): 'server' | 'caller' | 'nobody' | undefined {
  if (!keyColumn) return 'nobody';
  const cell = rows[0]?.[columns ? columns.indexOf(keyColumn.name) : keyColumn.position] ?? 'null';
  if (typeof cell !== 'number') return cell === 'null' ? 'server' : undefined;
  const keys = writes.map(({ bound }) => bound.values[cell]);
  if (keys.every((key) => key === null)) return 'server';
  return keys.every((key) => typeof key !== 'object' && /^[1-9]\d*$/.test(String(key))) ? 'caller' : undefined;
}

/** Splits rows into statements that stay well inside the servers' limits on placeholders and packet size. */
function inChunks({ row }: RepeatableInsert, writes: readonly QueuedWrite[]): QueuedWrite[][] {
  const chunks: QueuedWrite[][] = [];
  let [chunk, values, bytes]: [QueuedWrite[] | undefined, number, number] = [undefined, 0, 0];
  for (const write of writes) {
    const rowValues = write.bound.values;
    const rowBytes = bytesOf({ sql: row, values: rowValues });
    if (!chunk || chunk.length >= mostRows || values + rowValues.length > mostValues || bytes + rowBytes > mostBytes) {
      [chunk, values, bytes] = [[], 0, 0];
      chunks.push(chunk);
    }
    chunk.push(write);
    values += rowValues.length;
    bytes += rowBytes;
  }
  return chunks;
}

/** Gives the number of keys that it assigned. */
async function sendTogether(
  call: Call,
  statement: Statement,
  { head, row }: RepeatableInsert,
  writes: readonly QueuedWrite[],
): Promise<number> {
  const { generatedKeys, keyRows } = await call.send(statement, {
    sql: head + writes.map(() => row).join(', '),
    values: writes.flatMap(({ bound }) => bound.values),
    outputs: undefined,
  });
  if (keyRows?.rows.length === writes.length) {
    for (const [index, row] of keyRows.rows.entries()) {
      assignKeyRows(call.runtime, statement, writes[index]?.params, { ...keyRows, rows: [row] });
    }
  }
  for (const [index, key] of generatedKeys.entries()) {
    assignGeneratedKeys(call.runtime, statement, writes[index]?.params, [key]);
  }
  return generatedKeys.length;
}

/**
 * Sends the first writes of a run with one SQL as multi-row inserts, where that is known to store, refuse and count
 * what they would one by one. Gives how many it sent.
 */
export async function mergeInserts(
  call: Call,
  statement: Statement,
  sql: string,
  writes: readonly QueuedWrite[],
): Promise<number> {
  if (writes.length < fewestRows || writes.some(({ bound }) => bound.outputs)) return 0;
  const insert = readRepeatableInsert(sql, call.dialect);
  const table = insert && (await checkTable(call, statement, insert.shape));
  const chooser = table && keyChooser(insert.shape, table, writes);
  // The keys of several rows are certain only when the server chose them all.
  if (!chooser || (chooser === 'caller' && statement.generatedKeys)) return 0;

  // The last row goes alone, so that a later LAST_INSERT_ID() gives its key.
  const isLastAlone = chooser === 'server' && call.dialect.mergedInserts?.remembersFirstKey === true;
  const merged = isLastAlone ? writes.slice(0, -1) : writes;
  for (const chunk of inChunks(insert, merged)) {
    const keyCount = await sendTogether(call, statement, insert, chunk);
    if (statement.generatedKeys && chooser === 'server' && keyCount === 0) {
      call.runtime.reporter.warnOnce(
        statement,
        'no key was assigned: the keys of rows inserted together are not certain',
      );
    }
  }
  return merged.length;
}
