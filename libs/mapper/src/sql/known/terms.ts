import { isColumn, type Tokens } from '../select-expressions.js';
import { isName, isSymbol } from '../tokenize.js';
import type { Expression } from './expression-grammar.js';

/** The column, counted from 0, that a term of ORDER BY or GROUP BY names by its number. */
export function positionIn({ tokens }: Expression): number | undefined {
  const [only] = tokens;
  return tokens.length === 1 && only?.kind === 'number' && /^\d+$/.test(only.value)
    ? Number(only.value) - 1
    : undefined;
}

/** A term such as `?`, `(2)` or `+2`, which is a position or a constant as the server and the value have it. */
export function mayBePosition(term: Expression): boolean {
  const isConstant = term.columns.length === 0 && term.aggregates.length === 0 && !term.hasSubquery && !term.hasWindow;
  const hasNumber = term.tokens.some(({ kind }) => kind === 'number' || kind === 'placeholder');
  return isConstant && hasNumber && positionIn(term) === undefined;
}

/** The name in lower case, if the tokens are one name without a qualifier. */
export function loneName(tokens: Tokens): string | undefined {
  return tokens.length === 1 && isName(tokens[0]) ? tokens[0].value.toLowerCase() : undefined;
}

/** Whether two runs of tokens are sure to mean the same. Two placeholders never are. */
export function areSame(left: Tokens, right: Tokens): boolean {
  if (left.length !== right.length) return false;
  return left.every((token, at) => {
    const other = right[at];
    if (token === other) return true;
    if (token.kind === 'placeholder' || token.value !== other?.value) return false;
    return token.kind === other.kind || (isName(token) && isName(other) && !isSymbol(left[at + 1], '('));
  });
}

/** Text in double quotes that the tokenizer took for a string is a name under ANSI_QUOTES. */
export function mayBeQuotedName(tokens: Tokens): boolean {
  return tokens.some(({ kind, value }) => kind === 'string' && value.startsWith('"'));
}

/** The two sides of `column = ?` or `? = column`. */
export function equalityIn(condition: Tokens): { readonly column: Tokens; readonly value: Tokens } | undefined {
  const isReversed = condition[0]?.kind === 'placeholder';
  const [value, operator] = isReversed ? condition : [condition.at(-1), condition.at(-2)];
  const column = isReversed ? condition.slice(2) : condition.slice(0, -2);
  return value?.kind === 'placeholder' && isSymbol(operator, '=') && isColumn(column)
    ? { column, value: [value] }
    : undefined;
}
