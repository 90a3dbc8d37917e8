import { SqlStatement } from '../sql/read-statement.js';
import { splitStatements, type StatementSpan } from '../sql/split-statements.js';
import type { Dialect } from '../sql/dialect.js';
import { isWord, tokenize } from '../sql/tokenize.js';

export interface ScriptStatement extends Pick<SqlStatement, 'tokens' | 'kind' | 'transactionControl'> {
  readonly sql: string;
  readonly line: number;
}

const directivePattern = /delimiter[ \t]+(\S+)[ \t]*(?:(?:--|#).*)?$/imy;

/** A delimiter may be glued to a word, as in `END$$`, or span several tokens, as `//` does. */
function splitAt(delimiter: string, text: string, dialect: Dialect): StatementSpan[] {
  const { tokens } = tokenize(text, dialect);
  if (delimiter === ';') return splitStatements(tokens, text.length);
  const spans: StatementSpan[] = [];
  let start = 0;
  const cut = (end: number): void => {
    const own = tokenize(text.slice(start, end), dialect).tokens;
    const placed = own.map((token) => ({ ...token, start: token.start + start, end: token.end + start }));
    if (placed.length > 0) spans.push({ tokens: placed, start, end });
    start = end + delimiter.length;
  };
  for (const token of tokens) {
    if (token.kind === 'string' || token.kind === 'name' || token.start < start) continue;
    const at = text.slice(token.start, token.end + delimiter.length - 1).indexOf(delimiter);
    if (at >= 0) cut(token.start + at);
  }
  cut(text.length);
  return spans;
}

/** Splits a script as the mysql client does, DELIMITER lines included. Stored programs may also go without them. */
export function splitScript(text: string, dialect: Dialect): ScriptStatement[] {
  const statements: ScriptStatement[] = [];
  let [delimiter, start] = [';', 0];
  let [line, counted] = [1, 0];
  const take = (part: string, spans: readonly StatementSpan[]): void => {
    for (const span of spans) {
      for (const first = start + (span.tokens[0]?.start ?? 0); counted < first; counted += 1) {
        if (text[counted] === '\n') line += 1;
      }
      const { tokens, kind, transactionControl } = new SqlStatement(part, span);
      statements.push({ sql: part.slice(span.start, span.end).trim(), tokens, kind, transactionControl, line });
    }
  };
  for (const token of tokenize(text, dialect).tokens) {
    directivePattern.lastIndex = token.start;
    const directive = isWord(token, 'delimiter') && token.start >= start ? directivePattern.exec(text) : null;
    if (!directive) continue;
    const part = text.slice(start, token.start);
    const spans = splitAt(delimiter, part, dialect);
    // Inside a statement, the word is a column's name.
    if (spans.at(-1)?.end === part.length) continue;
    take(part, spans);
    [delimiter, start] = [directive[1] ?? ';', token.start + directive[0].length];
  }
  const rest = text.slice(start);
  take(rest, splitAt(delimiter, rest, dialect));
  return statements;
}
