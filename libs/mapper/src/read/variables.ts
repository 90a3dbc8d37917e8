import { TybatisError } from '../base/tybatis-error.js';
import { splitMarkers } from '../model/syntax/placeholders.js';

export type Variables = ReadonlyMap<string, string>;
/** A variable that is null was given, but with no value: as one from an environment variable that is not set. */
export type MapperVariables = ReadonlyMap<string, string | null>;
export type VariableLookup = Pick<MapperVariables, 'get'>;

export const enableDefaultsVariable = 'org.apache.ibatis.parsing.PropertyParser.enable-default-value';
const defaultSeparatorVariable = 'org.apache.ibatis.parsing.PropertyParser.default-value-separator';

/** Values can name each other, and so double in length at every step. */
const longestResult = 10_000_000;

function valueOf(content: string, variables: VariableLookup): string | undefined {
  if (variables.get(enableDefaultsVariable)?.toLowerCase() === 'true') {
    const separator = variables.get(defaultSeparatorVariable) ?? ':';
    const at = content.indexOf(separator);
    if (at >= 0) return variables.get(content.slice(0, at)) ?? content.slice(at + separator.length);
  }
  const value = variables.get(content);
  if (value !== null) return value;
  throw new TybatisError('INVALID_CONFIG', `the variable "${content}" is used, but is no text, number or boolean`);
}

/**
 * One pass of MyBatis's load-time replacement. An unknown `${name}` stays, for the call to fill. A backslash before
 * `${` hides it from this pass, and is used up.
 */
export function replaceVariables(text: string, variables: VariableLookup): string {
  if (!text.includes('${')) return text;
  const { markers, tail } = splitMarkers(text, '${');
  let result = '';
  for (const { before, content } of markers) {
    result += before + (valueOf(content, variables) ?? `\${${content}}`);
    if (result.length > longestResult) {
      throw new TybatisError('LIMIT_EXCEEDED', `replacing \${} gives more than ${longestResult} characters`);
    }
  }
  return result + tail;
}
