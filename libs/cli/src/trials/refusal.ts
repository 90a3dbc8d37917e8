import { messageOf, TybatisError, type Refusal } from '@tybatis/mapper/tooling';
import type { DataSource } from 'tybatis';

/** A driver's refusal, in the words of the command. */
export interface WordedRefusal extends Refusal {
  readonly kind: Exclude<Refusal['kind'], 'no-database'>;
  readonly message: string;
  /** Without its qualifiers. */
  readonly name?: string | undefined;
  readonly qualifier?: string | undefined;
}

export function syntaxRefusal(near: string): WordedRefusal {
  const shown = near.trim().split('\n')[0]?.replaceAll(/\s+/g, ' ').trim().slice(0, 40) ?? '';
  return { kind: 'syntax', near, message: shown ? `syntax error near "${shown}"` : 'the SQL ends too early' };
}

/** Anything but the server's objection to the SQL, such as a lost connection, is thrown on. */
export function wordedRefusal(error: unknown, dataSource: DataSource): WordedRefusal {
  const isAboutSql = ['SQL_FAILED', 'VALUE_REJECTED', 'CONSTRAINT_VIOLATION', 'READ_ONLY', 'INVALID_PARAMETER'];
  if (!(error instanceof TybatisError) || !isAboutSql.includes(error.code)) throw error;
  const { kind, name: path, near = '' } = dataSource.refusalOf(error);
  if (kind === 'no-database') throw new TybatisError('INVALID_CONFIG', 'the URL names no database');
  if (kind === 'syntax') return syntaxRefusal(near);
  const message = messageOf(error.cause ?? error.reason);
  if (path === undefined) return { kind, message };
  const [name = '', qualifier] = path.split('.').reverse();
  if (kind === 'unknown-column') return { kind, name, qualifier, message: `unknown column "${path}"` };
  return { kind, name, message: kind === 'unknown-table' ? `unknown table "${name}"` : message };
}
