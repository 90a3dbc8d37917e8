import { inStatement, TybatisError } from '../../base/tybatis-error.js';
import type { Statement } from '../../model/statement.js';
import type { SelectPlan } from '../../map/plan.js';

/** What a property gets from the results of its nested select. Every parent has a list of its own. */
export function selectValue({ isCollection, mapping }: SelectPlan, results: readonly unknown[]): unknown {
  if (isCollection) return results.slice();
  if (results.length <= 1) return results[0] ?? null;
  const reason = `found ${results.length} results for ${mapping.property ?? 'an argument'}, which holds one`;
  throw new TybatisError('TOO_MANY_RESULTS', reason, { statement: mapping.statement.id, location: mapping.location });
}

/** The error as one of the statement that was called, which also names the nested select that failed. */
export function inCalledStatement(cause: unknown, statement: Statement): TybatisError {
  const error = inStatement(cause, statement, 'MAPPING_FAILED');
  if (error.statement === statement.id) return error;
  const { file = statement.location.file, line = statement.location.line } = error;
  return new TybatisError(error.code, `nested select ${String(error.statement)}: ${error.reason}`, {
    statement: statement.id,
    location: { file, line },
    cause: error.cause,
  });
}
