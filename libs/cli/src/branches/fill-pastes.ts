import { isSymbol, isWord, tokenize, type Dialect, type SqlToken } from '@tybatis/mapper/tooling';
import { pastePattern } from './outline.js';

/**
 * How far the server's verdict on the SQL holds for the statement. With `names`, text was guessed that may be of the
 * wrong form, so only an unknown table or column is a fault. With `tables`, the text may bring in tables of its own.
 */
export type Certainty = 'full' | 'names' | 'tables';

export interface FilledText {
  readonly text: string;
  readonly certainty: Certainty;
  /** A `${}` may add columns to the result. */
  readonly hasOpenColumns: boolean;
}

/** Part of every name that stands in for one that the caller gives. */
export const standInName = 'tybatis_pasted';

/** Stands in for a pasted value in a select list. It is 1, spelt so that it can be told from a 1 of the mapper's own. */
export const standInValue = '0000001';

const tableWords = ['from', 'join', 'into', 'update', 'table', 'call', 'exists', 'truncate'];
const valueWords = ['select', 'distinct', 'where', 'and', 'or', 'not', 'on', 'having', 'like', 'when', 'then', 'else'];
const clauses = ['select', 'from', 'join', 'set', 'where', 'group', 'having', 'order', 'limit', 'values'];

function clauseAt(tokens: readonly SqlToken[], at: number): SqlToken | undefined {
  const depth = tokens[at]?.depth ?? 0;
  for (let index = at - 1; index >= 0; index -= 1) {
    const token = tokens[index];
    if (token?.kind === 'word' && token.depth <= depth && clauses.includes(token.value)) return token;
  }
  return undefined;
}

function guess(tokens: readonly SqlToken[], at: number): [text: string, certainty: Certainty] {
  const [before, token, after] = [tokens[at - 1], tokens[at], tokens[at + 1]];
  if (token?.kind === 'string') return ['1', 'full'];
  const isWhole = token?.kind === 'word' && token.value.replace(pastePattern, '') === '';
  if (!isWhole || isSymbol(before, '.') || isSymbol(after, '.')) return [standInName, 'tables'];
  if (isWord(before, ...tableWords)) return [standInName, 'tables'];
  if (isWord(before, 'by', 'limit', 'offset')) return ['1', 'full'];
  const clause = clauseAt(tokens, at);
  const needsValue = (before?.kind === 'symbol' && before.value !== ')') || isWord(before, ...valueWords, 'between');
  if (isWord(clause, 'order', 'limit')) return [needsValue ? '1' : '', 'full'];
  const value = isWord(clause, 'select') ? standInValue : '1';
  return [needsValue ? value : '', !clause || isWord(clause, 'from', 'join') ? 'tables' : 'names'];
}

/** Puts in for each `${}` some text that fits its place. */
export function fillPastes(marked: string, dialect: Dialect): FilledText {
  if (marked.search(pastePattern) < 0) return { text: marked, certainty: 'full', hasOpenColumns: false };
  const { tokens } = tokenize(marked, dialect);
  const certainties = new Set<Certainty>();
  let hasOpenColumns = false;
  const text = marked.replace(pastePattern, (_marker, _index, offset: number) => {
    const at = tokens.findIndex(({ start, end }) => start <= offset && offset < end);
    if (at < 0) return '';
    const [filling, certainty] = guess(tokens, at);
    const clause = clauseAt(tokens, at);
    certainties.add(certainty);
    hasOpenColumns ||= certainty !== 'full' && (!clause || (isWord(clause, 'select') && tokens[at]?.depth === 0));
    return filling;
  });
  return {
    text,
    certainty: (['tables', 'names'] as const).find((one) => certainties.has(one)) ?? 'full',
    hasOpenColumns,
  };
}
