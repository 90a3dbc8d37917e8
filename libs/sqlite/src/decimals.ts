import { DecimalValue, isSymbol, isWord, sqliteDialect, tokenize, type SqlToken, type SqlValue } from 'tybatis/extend';
import { isWide } from './wide-numbers.js';

function isOneOf(token: SqlToken | undefined, symbols: string): boolean {
  return token?.kind === 'symbol' && symbols.split(' ').includes(token.value);
}

/** A whole item of VALUES or of a column's IN, or all that SET gives a column. The column's type then decides. */
function goesToColumn(tokens: readonly SqlToken[], at: number, opener: number, isInSet: boolean): boolean {
  const [before, after] = [tokens[at - 1], tokens[at + 1]];
  if (isOneOf(before, '( ,') && isOneOf(after, ') ,')) {
    const [subject, head] = [tokens[opener - 2], tokens[opener - 1]];
    return isWord(head, 'values') || isSymbol(head, ',') || (isWord(head, 'in') && !isSymbol(subject, ')'));
  }
  const isAssigned = isSymbol(before, '=') && (isWord(tokens[at - 3], 'set') || isSymbol(tokens[at - 3], ','));
  return isInSet && opener < 0 && isAssigned && (after?.kind !== 'symbol' || isSymbol(after, ','));
}

function isComputedWith(tokens: readonly SqlToken[], at: number): boolean {
  const isOperator = (token: SqlToken | undefined): boolean =>
    isOneOf(token, '< <= > >= + - * /') || isWord(token, 'between', 'and');
  return isOperator(tokens[at - 1]) || isOneOf(tokens[at + 1], '< <= > >= + - * /') || isSymbol(tokens[at - 2], ')');
}

/**
 * A DECIMAL is bound as its digits, which a column converts but an expression does not: to SQLite, text is greater
 * than any `sum(amount)`. So it is cast to a number, except where a TEXT column could be waiting for every digit.
 */
export function withDecimalCasts(sql: string, values: readonly SqlValue[]): string {
  if (!values.some((value) => value instanceof DecimalValue)) return sql;
  const { tokens } = tokenize(sql, sqliteDialect);
  const openers: number[] = [];
  let [text, copied, index, isInSet] = ['', 0, 0, false];
  for (const [at, token] of tokens.entries()) {
    if (isSymbol(token, '(')) openers.push(at);
    else if (isSymbol(token, ')')) openers.pop();
    else if (token.depth === 0 && isWord(token, 'set', 'where', 'returning')) isInSet = token.value === 'set';
    if (token.kind !== 'placeholder') continue;
    const value = values[index++];
    if (!(value instanceof DecimalValue) || goesToColumn(tokens, at, openers.at(-1) ?? -1, isInSet)) continue;
    if (isWide(value.text) && !isComputedWith(tokens, at)) continue;
    text += `${sql.slice(copied, token.start)} cast(? as ${value.text.includes('.') ? 'real' : 'numeric'})`;
    copied = token.end;
  }
  return text + sql.slice(copied);
}
