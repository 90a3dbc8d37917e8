import type { Dialect } from './dialect.js';
import { bareNames, type Tokens } from './select-expressions.js';
import { joinSql, sql, type Fragment } from './select-fragment.js';
import { readJoins } from './select-from.js';
import { clauseText, type SelectShape } from './select-shape.js';
import { isSymbol, isWord, tokenize, type SqlToken } from './tokenize.js';

const keywords = 'and or not is null in like escape between true false case when then else end as binary'.split(' ');

/** An unqualified column could belong to any table. */
function mayUse(tokens: Tokens, table: SqlToken): boolean {
  const name = table.value.toLowerCase();
  const qualifies = (token: SqlToken, at: number): boolean =>
    token.value.toLowerCase() === name && isSymbol(tokens[at + 1], '.');
  return tokens.some(qualifies) || bareNames(tokens).some((token) => !isWord(token, ...keywords));
}

/**
 * FROM and WHERE, for a query that wants only the distinct values of some expressions. A left join that nothing
 * reads can only repeat rows, so it is left out.
 */
export function neededTables(shape: SelectShape, expressions: readonly Fragment[]): Fragment {
  const readers = [shape.where, ...expressions.map((expression) => tokenize(expression.sql, shape.dialect).tokens)];
  const kept: Tokens[] = [];
  for (const { tokens, isLeft, name, on } of readJoins(shape.from)?.reverse() ?? []) {
    if (isLeft && !readers.some((reader) => mayUse(reader, name))) continue;
    kept.unshift(tokens);
    const isPlainTable = tokens.slice(0, tokens.length - on.length).every(({ depth }) => depth === 0);
    readers.push(isPlainTable ? on : tokens);
  }
  const tables = (kept.length > 0 ? kept : [shape.from]).map((tokens) => shape.text(tokens));
  return sql`from ${joinSql(tables, ' ')}${clauseText(shape, 'where', shape.where)}`;
}

/** Whether the expressions qualify columns with more than one table. */
export function spansTables(expressions: readonly Fragment[], dialect: Dialect): boolean {
  const { tokens } = tokenize(joinSql(expressions).sql, dialect);
  const qualifiers = tokens.filter((_, at) => isSymbol(tokens[at + 1], '.'));
  return new Set(qualifiers.map(({ value }) => value.toLowerCase())).size > 1;
}
