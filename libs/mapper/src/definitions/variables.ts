import { TybatisError } from '../errors/tybatis-error.js';

export type Variables = ReadonlyMap<string, string>;

export const enableDefaultsVariable = 'org.apache.ibatis.parsing.PropertyParser.enable-default-value';
const defaultSeparatorVariable = 'org.apache.ibatis.parsing.PropertyParser.default-value-separator';

/** Values can name each other, and so double in length at every step. */
const longestResult = 10_000_000;

function valueOf(content: string, variables: Variables): string | undefined {
  if (variables.get(enableDefaultsVariable)?.toLowerCase() === 'true') {
    const separator = variables.get(defaultSeparatorVariable) ?? ':';
    const at = content.indexOf(separator);
    if (at >= 0) return variables.get(content.slice(0, at)) ?? content.slice(at + separator.length);
  }
  return variables.get(content);
}

function closingBrace(text: string, from: number): number {
  let close = text.indexOf('}', from);
  while (close > from && text[close - 1] === '\\') close = text.indexOf('}', close + 1);
  return close;
}

/**
 * One pass of MyBatis's load-time replacement. An unknown `${name}` stays, for the call to fill. A backslash before
 * `${` hides it from this pass, and is used up.
 */
export function replaceVariables(text: string, variables: Variables): string {
  let result = '';
  let done = 0;
  for (let open = text.indexOf('${'); open >= 0; open = text.indexOf('${', done)) {
    if (open > done && text[open - 1] === '\\') {
      result += text.slice(done, open - 1) + '${';
      done = open + 2;
      continue;
    }
    const close = closingBrace(text, open + 2);
    if (close < 0) break;
    const content = text.slice(open + 2, close).replaceAll('\\}', '}');
    result += text.slice(done, open) + (valueOf(content, variables) ?? `\${${content}}`);
    done = close + 1;
    if (result.length > longestResult) {
      throw new TybatisError('LIMIT_EXCEEDED', `replacing \${} gives more than ${longestResult} characters`);
    }
  }
  return done === 0 ? text : result + text.slice(done);
}
