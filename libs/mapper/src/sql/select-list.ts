import { followsValue } from './clauses.js';
import type { Span, TokenList } from './token-list.js';
import { isName } from './tokenize.js';

export interface SelectItem {
  /** Without its alias. A star is one too, with any qualifier. */
  readonly expression: Span;
  /** Without AS it is a guess, since a closing keyword can look the same: `interval 1 day`. */
  readonly alias: string | undefined;
}

const modifierPattern = /^(?:all|distinct|distinctrow|straight_join)$/;
const outerOptionPattern = /^(?:high_priority|sql_(?:(?:small|big|buffer)_result|(?:no_)?cache|calc_found_rows))$/;

/** Whether the word is a modifier that only the outermost select of a statement may have. */
export function isOuterOption(word: string): boolean {
  return outerOptionPattern.test(word);
}

/** The position after SELECT and words such as DISTINCT. */
export function firstItemAt(list: TokenList, selectAt: number): number {
  return list.find({ ...list.whole, start: selectAt + 1 }, (at) => {
    const token = list.tokens[at];
    return token?.kind !== 'word' || !(modifierPattern.test(token.value) || isOuterOption(token.value));
  });
}

function readItem(list: TokenList, { start, end }: Span): SelectItem {
  const lastAt = end - 1;
  const last = list.tokens[lastAt];
  if (lastAt > start && (isName(last) || last?.kind === 'string')) {
    const alias = list.nameAt(lastAt);
    if (list.isKeyword(lastAt - 1, 'as')) return { expression: { start, end: lastAt - 1 }, alias };
    if (followsValue(list, lastAt) && !list.isWord(lastAt, 'end', 'null'))
      return { expression: { start, end: lastAt }, alias };
  }
  return { expression: { start, end }, alias: undefined };
}

export function readItems(list: TokenList, items: Span): SelectItem[] {
  return list.split(items).map((item) => readItem(list, item));
}
