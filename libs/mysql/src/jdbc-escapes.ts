import { isSymbol, isWord, type SqlToken } from 'tybatis/extend';

/**
 * Rewrites `{call p(?)}`, `{? = call f(?)}` and `{escape '!'}`, which a JDBC driver would. The server itself reads
 * `{fn ...}`, `{d ...}`, `{ts ...}` and `{oj ...}`.
 */
export function withoutJdbcEscapes(sql: string, tokens: readonly SqlToken[]): string {
  const replacements = new Map<SqlToken | undefined, string>();
  const openers: SqlToken[] = [];
  tokens.forEach((token, at) => {
    if (isSymbol(token, '}') && replacements.has(openers.pop())) replacements.set(token, ' ');
    if (!isSymbol(token, '{')) return;
    openers.push(token);
    if (isWord(tokens[at + 1], 'call', 'escape')) replacements.set(token, ' ');
    else if (tokens[at + 1]?.kind === 'placeholder' && isWord(tokens[at + 3], 'call')) {
      replacements.set(token, 'set ').set(tokens[at + 3], ' ');
    }
  });
  let [text, copied] = ['', 0];
  for (const token of tokens.filter((candidate) => replacements.has(candidate))) {
    text += sql.slice(copied, token.start) + (replacements.get(token) ?? '');
    copied = token.end;
  }
  return text + sql.slice(copied);
}
