import { isName, isSymbol, isWord, type SqlToken } from './tokenize.js';

export type Tokens = readonly SqlToken[];

/** Whether the tokens are `column`, `table.column` or `schema.table.column`. */
export function isColumn(tokens: Tokens): boolean {
  return tokens.length % 2 === 1 && tokens.every((token, at) => (at % 2 === 0 ? isName(token) : isSymbol(token, '.')));
}

/** The names that neither qualify nor are qualified, and call nothing. Keywords are among them. */
export function bareNames(tokens: Tokens): Tokens {
  return tokens.filter((token, at) => {
    const after = tokens[at + 1];
    return isName(token) && !isSymbol(tokens[at - 1], '.') && !isSymbol(after, '.') && !isSymbol(after, '(');
  });
}

function splitAt(tokens: Tokens, isSeparator: (token: SqlToken) => boolean): Tokens[] {
  const parts: SqlToken[][] = tokens.length > 0 ? [[]] : [];
  for (const token of tokens) {
    if (isSeparator(token)) parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts;
}

export function splitList(tokens: Tokens): Tokens[] {
  return splitAt(tokens, (token) => token.depth === tokens[0]?.depth && isSymbol(token, ','));
}

function opensSubquery(tokens: Tokens, at: number): boolean {
  return isSymbol(tokens[at], '(') && isWord(tokens[at + 1], 'select', 'with', 'values', 'table');
}

export function outsideSubqueries(tokens: Tokens): Tokens {
  let floor = Infinity;
  return tokens.filter((token, at) => {
    if (token.depth > floor) return false;
    floor = opensSubquery(tokens, at) ? token.depth : Infinity;
    return true;
  });
}

export function hasSubquery(tokens: Tokens): boolean {
  return tokens.some((_, at) => opensSubquery(tokens, at));
}

export function isParenthesized(tokens: Tokens): boolean {
  const [first] = tokens;
  return (
    isSymbol(first, '(') &&
    tokens.findIndex((token, at) => at > 0 && token.depth === first?.depth) === tokens.length - 1
  );
}

/** The ANDs that join the whole condition: none if it has a weaker operator, or cannot be read for certain. */
function outerAnds(condition: Tokens): Set<SqlToken> {
  const ands = new Set<SqlToken>();
  let [cases, betweens] = [0, 0];
  for (const [at, token] of condition.entries()) {
    if (token.depth !== condition[0]?.depth || isSymbol(condition[at - 1], '.')) continue;
    if (isWord(token, 'case')) cases += 1;
    else if (cases > 0) cases -= isWord(token, 'end') ? 1 : 0;
    else if (isWord(token, 'between')) betweens += 1;
    else if (isWord(token, 'and') && betweens > 0) betweens -= 1;
    else if (isWord(token, 'and')) ands.add(token);
    // The words of a CASE turn up here when a column is called "end".
    else if (isWord(token, 'or', 'xor', 'when', 'then', 'else', 'end') || isSymbol(token, '||')) return new Set();
  }
  return ands;
}

const deepestNesting = 32;

/** The conditions that must all hold for this one to hold. */
export function conjuncts(condition: Tokens): Tokens[] {
  const isNested = isParenthesized(condition) && !opensSubquery(condition, 0);
  if (isNested && (condition[0]?.depth ?? 0) < deepestNesting) return conjuncts(condition.slice(1, -1));
  const ands = outerAnds(condition);
  const parts = splitAt(condition, (token) => ands.has(token));
  return parts.length > 1 ? parts.flatMap(conjuncts) : parts;
}

export interface SortTerm {
  readonly expression: Tokens;
  /** Such as `desc` or `asc nulls last`; may be empty. */
  readonly direction: string;
}

export function sortTerms(orderBy: Tokens): SortTerm[] {
  return splitList(orderBy).map((term) => {
    let end = isWord(term.at(-2), 'nulls') && isWord(term.at(-1), 'first', 'last') ? term.length - 2 : term.length;
    if (isWord(term[end - 1], 'asc', 'desc') && !isSymbol(term[end - 2], '.')) end -= 1;
    const words = term.slice(end).map(({ value }) => value);
    return { expression: term.slice(0, end), direction: words.join(' ') };
  });
}
