import { isSymbol, isWord, paddedLength, type SqlToken, type StatementSpan } from 'tybatis/extend';

/** A statement whose IN lists are lengthened by repeating their last value, so that many texts share one to prepare. */
export interface Padded {
  readonly sql: string;
  /** For each of its placeholders, which of the statement's values it takes. */
  readonly sources: readonly number[];
}

/** Longer lists seldom recur, and go as text. */
const longestList = 128;

/** How many placeholders the list that ends at `close` has, if it is an IN list of nothing else. */
function listLength(tokens: readonly SqlToken[], close: number): number {
  let length = 0;
  for (let at = close - 1; tokens[at]?.kind === 'placeholder'; at -= 2) {
    length += 1;
    if (isSymbol(tokens[at - 1], '(') && isWord(tokens[at - 2], 'in')) return length;
    if (!isSymbol(tokens[at - 1], ',')) break;
  }
  return 0;
}

/**
 * Undefined when there is nothing to pad. Only what follows the statement's own WHERE is changed, since before it an
 * expression's text may become a column's name. A list of one stays, because the server reads it as an equality.
 */
export function padLists(sql: string, { tokens, start, end }: StatementSpan): Padded | undefined {
  const where = tokens.findIndex((token) => token.depth === 0 && isWord(token, 'where'));
  if (where < 0 || tokens.some((token) => isWord(token, 'returning'))) return undefined;
  const sources: number[] = [];
  let [text, copied, values] = ['', start, 0];
  for (const [at, token] of tokens.entries()) {
    if (token.kind === 'placeholder') sources.push(values++);
    const length = at > where && isSymbol(token, ')') ? listLength(tokens, at) : 0;
    if (length < 2 || length > longestList) continue;
    text += `${sql.slice(copied, tokens[at - 2 * length]?.end)}${'?,'.repeat(paddedLength(length) - 1)}?`;
    copied = token.start;
    for (let added = length; added < paddedLength(length); added += 1) sources.push(values - 1);
  }
  return text === '' ? undefined : { sql: text + sql.slice(copied, end), sources };
}
