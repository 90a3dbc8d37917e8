import type { Dialect } from './dialect.js';
import { readSql } from './read-statement.js';

/** Why the text is not a single statement that gives rows, as a phrase such as "it has INTO". */
export function whyNotOneQuery(sql: string, dialect: Dialect): string | undefined {
  const [first, second] = readSql(sql, dialect).statements;
  if (second) return 'it is several statements';
  if (first?.kind !== 'read' || first.verb === 'do') return 'it is not a SELECT';
  return first.tokens.some((_, at) => first.list.isKeyword(at, 'into')) ? 'it has INTO' : undefined;
}
