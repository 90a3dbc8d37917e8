import { isParenthesized, type Tokens } from './select-expressions.js';
import { clause, joinSql, type Fragment } from './select-fragment.js';
import type { Dialect } from './dialect.js';
import { isSymbol, isWord, tokenize } from './tokenize.js';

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

const clauseOrder = ['from', 'where', 'groupBy', 'having', 'window', 'orderBy', 'limit', 'lock'] as const;

type Clause = (typeof clauseOrder)[number] | 'compound' | 'into';

/** Where a clause starts. */
interface Mark {
  readonly name: Clause;
  readonly at: number;
}

const modifierPattern = /^(?:all|distinct|distinctrow|high_priority|straight_join)$/;
const optionPattern = /^sql_(?:(?:small|big|buffer)_result|(?:no_)?cache|calc_found_rows)$/;

function clauseAt(tokens: Tokens, at: number): Clause | undefined {
  const [before, token, after] = [tokens[at - 1], tokens[at], tokens[at + 1]];
  if (token?.kind !== 'word' || token.depth > 0 || isSymbol(before, '.')) return undefined;
  switch (token.value) {
    case 'from':
      return isWord(before, 'distinct') ? undefined : 'from';
    case 'where':
    case 'having':
    case 'limit':
    case 'into':
      return token.value;
    case 'procedure':
      return isWord(after, 'analyse') ? 'into' : undefined;
    case 'group':
    case 'order':
      // After FOR, the words belong to an index hint.
      return isWord(after, 'by') && !isWord(before, 'for') ? `${token.value}By` : undefined;
    case 'window':
      return isWord(tokens[at + 2], 'as') ? 'window' : undefined;
    case 'offset':
      return isWord(tokens[at + 2], 'row', 'rows') ? 'limit' : undefined;
    case 'fetch':
      return isWord(after, 'first', 'next') ? 'limit' : undefined;
    case 'for':
      return isWord(after, 'update', 'share') ? 'lock' : undefined;
    case 'lock':
      return isWord(after, 'in') && isWord(tokens[at + 2], 'share') ? 'lock' : undefined;
    case 'union':
    case 'intersect':
    case 'except':
      return 'compound';
    default:
      return undefined;
  }
}

/** Where the statement proper starts: after the last table of a WITH clause. */
function bodyStart(tokens: Tokens): number {
  if (!isWord(tokens[0], 'with')) return 0;
  return tokens.findIndex(
    (token, at) => token.depth === 0 && isSymbol(tokens[at - 1], ')') && !isSymbol(token, ',') && !isWord(token, 'as'),
  );
}

function keywordCount(name: Clause): number {
  return name === 'groupBy' || name === 'orderBy' ? 2 : 1;
}

/** SQL that is rebuilt from such clauses could run where the original would fail. */
function hasStrayClause(marks: readonly Mark[], end: number): boolean {
  const rank = ({ name }: Mark): number => clauseOrder.findIndex((known) => known === name);
  return marks.some((mark, index) => {
    const next = marks[index + 1];
    if (mark.at + keywordCount(mark.name) >= (next?.at ?? end)) return true;
    // OFFSET and FETCH make one limit, and each table can have a lock of its own.
    return next !== undefined && rank(next) < rank(mark) + (mark.name === 'limit' || mark.name === 'lock' ? 0 : 1);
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
  const { tokens: all, isCertain } = tokenize(source, dialect);
  if (!isCertain) return 'it has an executable comment, a backslash before a quote, or something left open';
  const tokens = all.slice(0, all.findLastIndex((token) => !isSymbol(token, ';')) + 1);
  if (tokens.some((token) => isSymbol(token, ';'))) return 'it is several statements';
  if (isParenthesized(tokens)) return readSelect(source.slice(tokens[0]?.end, tokens.at(-1)?.start), dialect);
  const start = bodyStart(tokens);
  const opensBranch = isSymbol(tokens[start], '(');
  if (!opensBranch && !isWord(tokens[start], 'select')) return 'it is not a SELECT';

  let marks = tokens.flatMap((_, at) => {
    const name = clauseAt(tokens, at);
    return name ? [{ name, at }] : [];
  });
  if (marks.some(({ name }) => name === 'into')) return 'it has INTO or PROCEDURE';
  const lastBranch = marks.findLastIndex(({ name }) => name === 'compound');
  marks = marks.slice(lastBranch + 1);
  if (hasStrayClause(marks, tokens.length)) return 'one of its clauses is empty, repeated or out of order';
  const read = (wanted: Clause): Tokens => {
    const index = marks.findIndex(({ name }) => name === wanted);
    const mark = marks[index];
    return mark ? tokens.slice(mark.at + keywordCount(wanted), marks[index + 1]?.at) : [];
  };
  const itemsStart = tokens.findIndex(
    ({ kind, value }, at) =>
      at > start && !(kind === 'word' && (modifierPattern.test(value) || optionPattern.test(value))),
  );

  return {
    dialect,
    tokens,
    prefix: tokens.slice(0, start),
    body: tokens.slice(start, marks.find(({ name }) => ['orderBy', 'limit', 'lock'].includes(name))?.at),
    isCompound: opensBranch || lastBranch >= 0,
    modifiers: tokens.slice(start + 1, itemsStart),
    items: tokens.slice(itemsStart, marks[0]?.at),
    from: read('from'),
    where: read('where'),
    groupBy: read('groupBy'),
    having: read('having'),
    window: read('window'),
    orderBy: read('orderBy'),
    hasLimit: marks.some(({ name }) => name === 'limit'),
    lock: tokens.slice(marks.find(({ name }) => name === 'lock')?.at ?? tokens.length),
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
  return modifiers.filter((token) => optionPattern.test(token.value) || isWord(token, 'high_priority'));
}
