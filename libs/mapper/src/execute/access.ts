import type { Statement } from '../model/statement.js';
import type { Dialect } from '../sql/dialect.js';
import { readSql } from '../sql/read-statement.js';

/**
 * What a statement needs. A `read` may go to a replica; a `primary-read` uses state that only the primary has; a
 * `locking-read` must also reach the server every time; a `write` may change data.
 */
export type Access = 'read' | 'primary-read' | 'locking-read' | 'write';

/** Goes by the SQL as well as the tag, since real mappers have selects that write. */
export function accessOf(statement: Statement, sql: string, dialect: Dialect): Access {
  if (statement.kind !== 'select' || statement.affectData || statement.statementType === 'CALLABLE') return 'write';
  const { statements, isCertain } = readSql(sql, dialect);
  // DO returns nothing, so it is run for what its functions do.
  if (statements.some(({ kind, verb, callsSetConfig }) => kind !== 'read' || verb === 'do' || callsSetConfig))
    return 'write';
  if (statements.some(({ locks }) => locks)) return 'locking-read';
  return !isCertain || statements.some(({ readsWriteTrace }) => readsWriteTrace) ? 'primary-read' : 'read';
}
