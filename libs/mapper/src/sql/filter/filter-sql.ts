import type { Dialect } from '../dialect.js';
import { UnknownSql } from '../known/token-cursor.js';
import { readSql, type SqlStatement } from '../read-statement.js';
import type { Span } from '../token-list.js';
import { isSymbol, type SqlToken } from '../tokenize.js';
import { readWith } from '../with-clause.js';
import { filterWith } from './common-tables.js';
import type { Coverage } from './coverage.js';
import { Edits, type FilteredSql } from './edits.js';
import { filterExpressions, isCovered } from './expressions.js';
import { filterInsert } from './inserts.js';
import { deeper, refuse, type Place } from './place.js';
import { filterQuery } from './selects.js';
import { filterDelete, filterUpdate } from './updates.js';

const writeFilters = new Map([
  ['insert', filterInsert],
  ['replace', filterInsert],
  ['update', filterUpdate],
  ['delete', filterDelete],
]);

function filterNested(place: Place, span: Span): void {
  const { list } = place;
  const verbAt = readWith(list, span)?.end ?? span.start;
  const filterWrite = list.tokens[verbAt]?.kind === 'word' ? writeFilters.get(list.valueAt(verbAt)) : undefined;
  if (filterWrite) filterWrite(...filterWith(deeper(place), span));
  else filterQuery(place, span);
}

/** `create table` and `create index` that take no rows from anywhere. */
function createsEmpty({ list }: Place): boolean {
  const objectAt = list.skipWords(1, 'temporary', 'temp', 'unique');
  const takesRows = (_: SqlToken, at: number): boolean =>
    at > objectAt && list.isWord(at, 'select', 'table', 'values', 'union', 'execute', 'inherits', 'of', 'connection');
  return list.isWord(objectAt, 'table', 'index') && !list.tokens.some(takesRows);
}

/** `truncate t` and `drop table a, b`, of tables that are not covered. */
function emptiesOthers(place: Place): boolean {
  const { list } = place;
  const tableAt = list.skipWords(1, 'temporary');
  if (list.isWord(0, 'drop') && !list.isWord(tableAt, 'table')) return false;
  const names = list.split({ ...list.whole, start: list.skipWords(tableAt, 'table', 'if', 'exists') });
  return names.every((name) => list.nameFrom(name.start).end === name.end && !isCovered(place, name));
}

function touchesNoCoveredRow(place: Place, statement: SqlStatement): boolean {
  const { list } = place;
  if (list.isWord(0, 'create')) return createsEmpty(place);
  if (list.isWord(0, 'truncate', 'drop')) return emptiesOthers(place);
  const isControl = statement.transactionControl !== undefined || list.isWord(0, 'savepoint', 'release', 'rollback');
  // In one SQL mode, BEGIN opens a block of statements.
  return isControl && (!list.isWord(0, 'begin') || list.skipWords(1, ...beginWords) === list.tokens.length);
}

const beginWords = ['work', 'transaction', 'deferred', 'immediate', 'exclusive'];

function filterStatement(place: Place, statement: SqlStatement): void {
  const { list } = place;
  const rest = { ...list.whole, start: 1 };
  if (list.isSymbol(0, '(') || list.isWord(0, 'select', 'with', 'values', 'table', ...writeFilters.keys()))
    filterNested(place, list.whole);
  else if (list.isWord(0, 'set') && list.split(rest).every(({ start }) => /^@[^@]/.test(list.valueAt(start))))
    filterExpressions(place, rest);
  else if (!touchesNoCoveredRow(place, statement))
    refuse(`what ${statement.verb.toUpperCase() || 'it'} reads and changes cannot be seen`);
}

/** In `1_0. from` and `not.5from` some servers see a number and a keyword, where we see one dotted name. */
function hasDoubtfulDot(tokens: readonly SqlToken[]): boolean {
  const matches = (at: number, pattern: RegExp): boolean =>
    tokens[at]?.kind === 'word' && pattern.test(tokens[at].value);
  return tokens.some((token, at) => isSymbol(token, '.') && (matches(at - 1, /^\d/) || matches(at + 1, /^\d+\D/)));
}

/**
 * The SQL as it must be to reach only one caller's rows, or undefined if it uses no covered table. Text is a refusal,
 * as a phrase such as "it does not name the columns of note". Whatever is not known to be safe is refused.
 */
export function filterSql(sql: string, dialect: Dialect, coverage: Coverage): FilteredSql | string | undefined {
  const { tokens, statements, isCertain } = readSql(sql, dialect);
  const rules = dialect.filters;
  if (!rules) return `the dialect ${dialect.name} has no rules for row filters`;
  if (!isCertain || hasDoubtfulDot(tokens) || tokens.some(({ kind }) => kind === 'parameter'))
    return 'a server may read its text in another way, as with an executable comment or a quote after a backslash';
  const edits = new Edits();
  try {
    for (const statement of statements) {
      const { list } = statement;
      filterStatement(
        { sql, list, dialect, rules, coverage, edits, commonNames: [], depth: 0, filterNested },
        statement,
      );
    }
  } catch (error) {
    if (error instanceof UnknownSql) return error.message;
    throw error;
  }
  return edits.count > 0 ? edits.apply(sql, tokens) : undefined;
}
