import type { SqlValue } from '../driver/driver.js';
import type { Statement } from '../model/statement.js';
import type { Dialect } from '../sql/dialect.js';
import { readSql } from '../sql/read-statement.js';

/** `head + row + ', ' + row ...` inserts what running `head + row` several times would. */
export interface RepeatableInsert {
  readonly head: string;
  readonly row: string;
}

/** Words whose value does not depend on the rows inserted before. */
const steadyWords = ['null', 'default', 'true', 'false', 'now', 'current_timestamp', 'current_date', 'uuid'];
const mostRows = 1000;
const mostValues = 30_000;
const mostBytes = 1_000_000;

function looseName(name: string): string {
  return name
    .slice(name.lastIndexOf('.') + 1)
    .replaceAll('_', '')
    .toLowerCase();
}

/** Finds `INSERT INTO t (...) VALUES (...)` with nothing after it, where each row is sure to count 1. */
export function asRepeatableInsert(statement: Statement, sql: string, dialect: Dialect): RepeatableInsert | undefined {
  const { statements, isCertain } = readSql(sql, dialect);
  const [only] = statements;
  if (!isCertain || statements.length > 1 || only?.verb !== 'insert' || only.verbAt > 0) return undefined;
  const { modifiers = [], rowSpans = [], columns = [] } = only.insert ?? {};
  const [span] = rowSpans;
  if (modifiers.length > 0 || span?.end !== only.tokens.length || only.list.isWord(span.start - 1, 'row')) {
    return undefined;
  }
  const row = only.list.slice(span);
  const isSteady = row
    .slice(1, -1)
    .every((token) => token.kind !== 'variable' && (token.kind !== 'word' || steadyWords.includes(token.value)));
  if (!isSteady) return undefined;

  // Rows that may bring their own ids get their keys for certain only when sent one by one.
  const keys = statement.generatedKeys;
  if (keys) {
    const keyNames = [...keys.properties, ...keys.columns].map(looseName);
    if (columns.length === 0 || columns.some((column) => keyNames.includes(looseName(column)))) return undefined;
  }
  return { head: sql.slice(0, row[0]?.start), row: sql.slice(row[0]?.start, row.at(-1)?.end) };
}

function bytesOf(value: SqlValue): number {
  if (typeof value === 'string') return value.length * 3;
  return value instanceof Uint8Array ? value.length * 2 : 30;
}

/** Splits rows into statements that stay well inside the servers' limits on placeholders and packet size. */
export function inChunks<Row>(rows: readonly Row[], valuesOf: (row: Row) => readonly SqlValue[]): Row[][] {
  const chunks: Row[][] = [];
  let [chunk, values, bytes]: [Row[] | undefined, number, number] = [undefined, 0, 0];
  for (const row of rows) {
    const rowValues = valuesOf(row);
    const rowBytes = rowValues.reduce<number>((sum, value) => sum + bytesOf(value), 0);
    if (!chunk || chunk.length >= mostRows || values + rowValues.length > mostValues || bytes + rowBytes > mostBytes) {
      [chunk, values, bytes] = [[], 0, 0];
      chunks.push(chunk);
    }
    chunk.push(row);
    values += rowValues.length;
    bytes += rowBytes;
  }
  return chunks;
}
