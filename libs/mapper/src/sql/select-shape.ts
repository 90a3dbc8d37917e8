import { readClauses, type Clause, type ClauseName } from './clauses.js';
import { isParenthesized, type Tokens } from './select-expressions.js';
import { clause, joinSql, type Fragment } from './select-fragment.js';
import type { Dialect } from './dialect.js';
import { readSql } from './read-statement.js';
import { firstItemAt, isOuterOption } from './select-list.js';
import { isWord } from './tokenize.js';
import { readWith } from './with-clause.js';

export interface Replacement {
  readonly tokens: Tokens;
  readonly by: Fragment;
}

/**
 * The outermost clauses of a SELECT, each without its keywords and empty when absent. Of a compound select, only
 * `tokens`, `prefix`, `body`, `orderBy`, `lock` and `hasLimit` say anything.
 */
export interface SelectShape {
  readonly dialect: Dialect;
  /** Without the final semicolon. */
  readonly tokens: Tokens;
  /** The WITH clause, keyword included. */
  readonly prefix: Tokens;
  /** From the end of the prefix to ORDER BY, LIMIT or the lock. */
  readonly body: Tokens;
  /** A UNION or the like, or a select in parentheses. */
  readonly isCompound: boolean;
  readonly modifiers: Tokens;
  readonly items: Tokens;
  readonly from: Tokens;
  readonly where: Tokens;
  readonly groupBy: Tokens;
  readonly having: Tokens;
  readonly window: Tokens;
  readonly orderBy: Tokens;
  readonly hasLimit: boolean;
  /** FOR UPDATE or the like, keywords included. */
  readonly lock: Tokens;
  /** The SQL of a run of tokens as it was written, but for replacements, which must be in order. */
  text(tokens: Tokens, replacements?: readonly Replacement[]): Fragment;
}

const clauseOrder: readonly ClauseName[] = ['from', 'where', 'groupBy', 'having', 'window', 'orderBy', 'limit', 'lock'];

/** SQL that is rebuilt from such clauses could run where the original would fail. */
function hasStrayClause(clauses: readonly Clause[]): boolean {
  return clauses.some(({ name, start, end }, index) => {
    const [rank, next] = [clauseOrder.indexOf(name), clauses[index + 1]];
    if (rank < 0 || start >= end) return true;
    // OFFSET and FETCH make one limit, and each table can have a lock of its own.
    return next !== undefined && clauseOrder.indexOf(next.name) < rank + (name === 'limit' || name === 'lock' ? 0 : 1);
  });
}

function textReader(source: string, all: Tokens): SelectShape['text'] {
  const starts = all.filter(({ kind }) => kind === 'placeholder').map(({ start }) => start);
  const between = (from: number, to: number): Fragment => ({
    sql: source.slice(from, to),
    slots: starts.map((start, slot) => (start >= from && start < to ? slot : -1)).filter((slot) => slot >= 0),
  });
  return (tokens, replacements = []) => {
    const parts: Fragment[] = [];
    let from = tokens[0]?.start ?? 0;
    for (const { tokens: replaced, by } of replacements) {
      parts.push(between(from, replaced[0]?.start ?? from), by);
      from = replaced.at(-1)?.end ?? from;
    }
    return joinSql([...parts, between(from, tokens.at(-1)?.end ?? from)], '');
  };
}

/** The shape of a statement, or why it has none, as a phrase such as "it is not a SELECT". */
export function readSelect(source: string, dialect: Dialect): SelectShape | string {
  const { statements, isCertain } = readSql(source, dialect);
  if (!isCertain) return 'it has an executable comment, a backslash before a quote, or something left open';
  const [statement] = statements;
  if (!statement) return 'it is not a SELECT';
  if (statements.length > 1) return 'it is several statements';
  const { tokens, list } = statement;
  if (isParenthesized(tokens)) return readSelect(source.slice(tokens[0]?.end, tokens.at(-1)?.start), dialect);
  const start = readWith(list, list.whole)?.end ?? 0;
  const opensBranch = list.isSymbol(start, '(');
  if (!opensBranch && !list.isWord(start, 'select')) return 'it is not a SELECT';

  const all = readClauses(list, { ...list.whole, start });
  if (all.some(({ name }) => name === 'into')) return 'it has INTO or PROCEDURE';
  const lastBranch = all.findLastIndex(({ name }) => name === 'compound');
  const clauses = all.slice(lastBranch + 1);
  if (hasStrayClause(clauses)) return 'one of its clauses is empty, repeated or out of order';
  const find = (...names: ClauseName[]): Clause | undefined => clauses.find(({ name }) => names.includes(name));
  const read = (name: ClauseName): Tokens => list.slice(find(name) ?? { start: 0, end: 0 });
  const itemsStart = opensBranch ? start + 1 : firstItemAt(list, start);

  return {
    dialect,
    tokens,
    prefix: tokens.slice(0, start),
    body: tokens.slice(start, find('orderBy', 'limit', 'lock')?.keywordAt),
    isCompound: opensBranch || lastBranch >= 0,
    modifiers: tokens.slice(start + 1, itemsStart),
    items: tokens.slice(itemsStart, clauses[0]?.keywordAt),
    from: read('from'),
    where: read('where'),
    groupBy: read('groupBy'),
    having: read('having'),
    window: read('window'),
    orderBy: read('orderBy'),
    hasLimit: find('limit') !== undefined,
    lock: tokens.slice(find('lock')?.keywordAt ?? tokens.length),
    text: textReader(source, tokens),
  };
}

/** A keyword and the clause that it opens as written, or nothing when the clause is absent. */
export function clauseText(shape: SelectShape, keyword: string, tokens: Tokens): Fragment {
  return clause(keyword, tokens.length > 0 ? [shape.text(tokens)] : []);
}

export function isDistinct({ modifiers }: SelectShape): boolean {
  return modifiers.some((token) => isWord(token, 'distinct', 'distinctrow'));
}

/** The modifiers that only the outermost select of a statement may have. */
export function outerOptions({ modifiers }: SelectShape): Tokens {
  return modifiers.filter(({ value }) => isOuterOption(value));
}
