import type { Statement } from '../model/statement.js';
import type { Dialect } from '../sql/dialect.js';
import { isSymbol, isWord, tokenize, type SqlToken } from '../sql/tokenize.js';

/**
 * What a statement needs. A `read` may go to a replica; a `primary-read` uses state that only the primary has; a
 * `locking-read` must also reach the server every time; a `write` may change data.
 */
export type Access = 'read' | 'primary-read' | 'locking-read' | 'write';

const plainStart = /^\s*select\b/i;
const worthTokenizing = /;|update|share|lock|val|last_insert|found_rows|row_count/i;
const readingVerbs = ['select', 'with', 'show', 'explain', 'describe', 'desc', 'values', 'table'];
const lockFunctions = ['get_lock', 'release_lock', 'release_all_locks', 'is_free_lock', 'is_used_lock'];
const primaryFunctions = ['nextval', 'lastval', 'setval', 'last_insert_id', 'found_rows', 'row_count'];

function writesAt(tokens: readonly SqlToken[], at: number): boolean {
  const [previous, token] = [tokens[at - 1], tokens[at]];
  if (at === 0 || isSymbol(previous, ';')) {
    return !isWord(token, ...readingVerbs) && !isSymbol(token, '(') && !isSymbol(token, ';');
  }
  // The verb after the last table of a WITH clause.
  return isSymbol(previous, ')') && token?.depth === 0 && isWord(token, 'insert', 'update', 'delete', 'replace');
}

function locksAt(tokens: readonly SqlToken[], at: number): boolean {
  const [token, next] = [tokens[at], tokens[at + 1]];
  if (isWord(token, 'for')) return isWord(next, 'update', 'share');
  return (isWord(token, 'lock') && isWord(next, 'in')) || isWord(token, ...lockFunctions);
}

function needsPrimaryAt(tokens: readonly SqlToken[], at: number): boolean {
  const token = tokens[at];
  return isWord(token, ...primaryFunctions) || (isWord(token, 'next', 'previous') && isWord(tokens[at + 1], 'value'));
}

/** Goes by the SQL as well as the tag, since real mappers have selects that write. */
export function accessOf(statement: Statement, sql: string, dialect: Dialect): Access {
  if (statement.kind !== 'select' || statement.affectData || statement.statementType === 'CALLABLE') return 'write';
  if (plainStart.test(sql) && !worthTokenizing.test(sql)) return 'read';
  const { tokens, isCertain } = tokenize(sql, dialect);
  if (tokens.some((_, at) => writesAt(tokens, at))) return 'write';
  if (tokens.some((_, at) => locksAt(tokens, at))) return 'locking-read';
  return !isCertain || tokens.some((_, at) => needsPrimaryAt(tokens, at)) ? 'primary-read' : 'read';
}
