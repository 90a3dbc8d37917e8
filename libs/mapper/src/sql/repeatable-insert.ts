import type { Dialect } from './dialect.js';
import type { InsertShape } from './insert-shape.js';
import { mayBeQuotedName } from './known/terms.js';
import { readSql } from './read-statement.js';
import type { SqlToken } from './tokenize.js';

/** An INSERT whose text can be repeated as `head + row + ', ' + row ...`. */
export interface RepeatableInsert {
  readonly head: string;
  readonly row: string;
  readonly shape: InsertShape;
}

/** Words whose value does not depend on the rows inserted before. */
const steadyWords = ['null', 'default', 'true', 'false', 'now', 'current_timestamp', 'current_date', 'uuid'];
const steadyKinds: readonly SqlToken['kind'][] = ['placeholder', 'number', 'string', 'symbol'];

/** Finds `INSERT INTO t (...) VALUES (...)` with one row of plain values, and nothing before or after it. */
export function readRepeatableInsert(sql: string, dialect: Dialect): RepeatableInsert | undefined {
  const { statements, isCertain } = readSql(sql, dialect);
  const [only] = statements;
  if (!isCertain || statements.length > 1 || only?.verb !== 'insert' || only.verbAt > 0) return undefined;
  const shape = only.insert;
  const span = shape?.rowSpans[0];
  // A hint can set the SQL mode for this statement alone.
  if (!shape || shape.modifiers.length > 0 || sql.includes('/*+')) return undefined;
  if (span?.end !== only.tokens.length || only.list.isWord(span.start - 1, 'row')) return undefined;
  const row = only.list.slice(span);
  const isSteady = ({ kind, value }: SqlToken): boolean =>
    kind === 'word' ? steadyWords.includes(value) : steadyKinds.includes(kind);
  if (!row.every(isSteady) || mayBeQuotedName(row)) return undefined;
  return { head: sql.slice(0, row[0]?.start), row: sql.slice(row[0]?.start, row.at(-1)?.end), shape };
}
