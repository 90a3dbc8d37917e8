import { messageOf, TybatisError } from '@tybatis/mapper/tooling';

/** Why the server would not prepare some SQL. */
export interface Refusal {
  readonly kind: 'unknown-table' | 'unknown-column' | 'syntax' | 'invalid-sql' | 'cannot-prepare';
  readonly message: string;
  /** The table, column or function at fault, without its qualifiers. */
  readonly name?: string | undefined;
  readonly qualifier?: string | undefined;
  /** The text at which the syntax breaks. Empty for the end of the SQL. */
  readonly near?: string | undefined;
}

const namePatterns: readonly (readonly [Refusal['kind'], RegExp])[] = [
  ['unknown-column', /Unknown column '(.+)' in '|no such column: "?([^"]+)|has no column named (.+)/],
  ['unknown-table', /Table '(.+)' doesn't exist|Unknown table '([^']+)'|no such table: (.+)/],
  ['invalid-sql', /Column '(.+)' (?:in .* is ambiguous|specified twice)|ambiguous column name: (.+)/],
  ['invalid-sql', /FUNCTION (.+) does not exist|no such function: (.+)|Not unique table\/alias: '(.+)'/],
];
const syntaxPattern =
  /to use near '([^]*)' at line \d+|near "([^]*)": syntax error|unrecognized token: "([^]*)"|incomplete input/;

function firstGroup(match: RegExpExecArray): string {
  return (match.slice(1) as (string | undefined)[]).find((group) => group !== undefined) ?? '';
}

export function syntaxRefusal(near: string): Refusal {
  const shown = near.trim().split('\n')[0]?.replaceAll(/\s+/g, ' ').trim().slice(0, 40) ?? '';
  return { kind: 'syntax', near, message: shown ? `syntax error near "${shown}"` : 'the SQL ends too early' };
}

/** Anything but the server's objection to the SQL, such as a lost connection, is thrown on. */
export function readRefusal(error: unknown): Refusal {
  const isAboutSql = ['SQL_FAILED', 'VALUE_REJECTED', 'CONSTRAINT_VIOLATION', 'READ_ONLY'];
  if (!(error instanceof TybatisError) || !isAboutSql.includes(error.code)) throw error;
  const message = error.cause === undefined ? error.reason : messageOf(error.cause);
  if (message === 'No database selected') throw new TybatisError('INVALID_CONFIG', 'the URL names no database');
  if (message.includes('not supported in the prepared statement protocol')) return { kind: 'cannot-prepare', message };
  const syntax = syntaxPattern.exec(message);
  if (syntax) return syntaxRefusal(firstGroup(syntax));
  for (const [kind, pattern] of namePatterns) {
    const match = pattern.exec(message);
    if (!match) continue;
    const [name = '', qualifier] = firstGroup(match).split('.').reverse();
    if (kind === 'unknown-column') return { kind, name, qualifier, message: `unknown column "${firstGroup(match)}"` };
    return { kind, name, message: kind === 'unknown-table' ? `unknown table "${name}"` : message };
  }
  return { kind: 'invalid-sql', message };
}
