import type { Dialect } from './dialect.js';
import { readSql, type SqlStatement } from './read-statement.js';

/** What SQL other than plain reads and writes may do to the transaction that it runs in. */
export interface TransactionEffects {
  /** One statement of DDL. It may commit what came before, but never rolls that back. */
  readonly isLoneDdl: boolean;
  /** It may change rows itself. */
  readonly mayWrite: boolean;
  readonly hasCommit: boolean;
  readonly hasRollback: boolean;
}

const plainStart = /^\s*(?:select|insert|update|delete|replace)\s/i;
const writeNothing = ['lock', 'unlock', 'analyze', 'optimize', 'flush'];

/** It ends no transaction, and a savepoint set around it to watch for that would undo it or be undone by it. */
function usesSavepoint({ verb, transactionControl }: SqlStatement): boolean {
  return verb === 'savepoint' || verb === 'release' || (verb === 'rollback' && transactionControl === undefined);
}

/** Undefined where the SQL only reads and writes rows, which ends a transaction only by failing. */
export function transactionEffectsOf(sql: string, dialect: Dialect): TransactionEffects | undefined {
  // A bulk insert is long and never recurs, so it is not worth reading.
  if (plainStart.test(sql) && !sql.includes(';')) return undefined;
  const { statements } = readSql(sql, dialect);
  if (statements.every((statement) => statement.kind !== 'other' || usesSavepoint(statement))) return undefined;
  const rest = statements.filter(({ verb, changesSchema }) => !changesSchema && verb !== 'truncate');
  return {
    isLoneDdl: statements.length === 1 && rest.length === 0,
    mayWrite: rest.some(
      ({ kind, verb, transactionControl }) => kind !== 'read' && !transactionControl && !writeNothing.includes(verb),
    ),
    hasCommit: statements.some(({ transactionControl }) => transactionControl === 'commit'),
    hasRollback: statements.some(({ transactionControl }) => transactionControl === 'rollback'),
  };
}
