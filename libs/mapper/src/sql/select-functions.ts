import type { Dialect, FunctionKind } from './dialect.js';
import { wordSet } from './dialects/common.js';
import { outsideSubqueries, type Tokens } from './select-expressions.js';
import type { SelectShape } from './select-shape.js';
import { isName, isSymbol, isWord } from './tokenize.js';

/** Words that a parenthesis can follow without a call being made. */
const syntax = wordSet(`
  against all and any as between binary by case char character columns datetime dec decimal distinct distinctrow div
  double else escape except exists filter float from glob group having in index intersect interval is join key lateral
  like materialized mod nchar not numeric on or over partition regexp rlike row select some straight_join then union
  using values varchar when where xor`);

interface FunctionCall {
  readonly name: string;
  readonly kind: FunctionKind;
}

function argumentCount(tokens: Tokens, opening: number): number {
  const depth = (tokens[opening]?.depth ?? 0) + 1;
  let count = 0;
  for (let at = opening + 1; (tokens[at]?.depth ?? 0) >= depth; at += 1) {
    if (count === 0 || (tokens[at]?.depth === depth && isSymbol(tokens[at], ','))) count += 1;
  }
  return count;
}

function calledFunctions(tokens: Tokens, dialect: Dialect): FunctionCall[] {
  return tokens.flatMap((token, at): FunctionCall[] => {
    if (!isName(token) || !isSymbol(tokens[at + 1], '(')) return [];
    const name = token.value;
    // Only a stored function has a schema.
    if (isSymbol(tokens[at - 1], '.')) return [{ name: `${tokens[at - 2]?.value ?? ''}.${name}`, kind: 'unknown' }];
    return syntax.has(name) ? [] : [{ name, kind: dialect.functionKind(name, argumentCount(tokens, at + 1)) }];
  });
}

/** The first function called that is not known to give the same result each time and to change nothing. */
export function unknownFunction(tokens: Tokens, dialect: Dialect): string | undefined {
  return calledFunctions(tokens, dialect).find(({ kind }) => kind === 'unknown')?.name;
}

/** Whether a row's values can depend on the rows read before it: variables, sequences and ROWNUM. */
export function hasState(tokens: Tokens): boolean {
  return tokens.some(
    (token, at) =>
      token.kind === 'variable' ||
      (isWord(token, 'rownum', 'nextval') && !isWord(tokens[at - 1], 'as')) ||
      (isWord(token, 'value') && isWord(tokens[at + 1], 'for')),
  );
}

/** What the select works out from the rows that passed its WHERE, leaving out subqueries. */
function outputTokens({ items, having, orderBy }: SelectShape): Tokens {
  return outsideSubqueries([...items, ...having, ...orderBy]);
}

export function aggregatesOf(shape: SelectShape): string[] {
  return calledFunctions(outputTokens(shape), shape.dialect)
    .filter(({ kind }) => kind === 'aggregate')
    .map(({ name }) => name);
}

export function hasWindow(shape: SelectShape): boolean {
  const tokens = outputTokens(shape);
  return shape.window.length > 0 || tokens.some((token, at) => isWord(token, 'over') && !isSymbol(tokens[at - 1], '.'));
}

/** Whether each row of the result is worked out from one row of FROM and WHERE alone. DISTINCT may still drop some. */
export function isRowByRow(shape: SelectShape): boolean {
  if (shape.isCompound || shape.from.length === 0 || shape.groupBy.length > 0 || shape.having.length > 0) return false;
  return aggregatesOf(shape).length === 0 && !hasWindow(shape) && !hasState(shape.tokens);
}
