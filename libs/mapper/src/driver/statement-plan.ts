import { TybatisError } from '../base/tybatis-error.js';
import type { InsertShape } from '../sql/insert-shape.js';
import { placeholderRoles, type PlaceholderRole } from '../sql/placeholder-roles.js';
import { SqlStatement } from '../sql/read-statement.js';
import { splitStatements } from '../sql/split-statements.js';
import type { SqlToken } from '../sql/tokenize.js';
import type { SqlRequest } from './driver.js';

/** What a driver needs to know of one statement. It is worked out once for each text. */
export interface StatementPlan {
  /** Without its semicolon. */
  readonly sql: string;
  /** The first keyword, or the one after a WITH clause, in lower case. */
  readonly verb: string;
  /** A `write` changes rows and never commits by itself inside a transaction. An `other` may do anything. */
  readonly kind: 'read' | 'write' | 'other';
  /** Where its values start among those of the call. */
  readonly firstValue: number;
  readonly roles: readonly PlaceholderRole[];
  readonly insert: InsertShape | undefined;
}

export interface CallPlan<Plan> {
  readonly statements: readonly [Plan, ...Plan[]];
  readonly placeholders: number;
}

/** Plans each statement of a call. `extend` adds what only one driver needs. */
export function planCall<Plan>(
  { sql, isWhole }: Pick<SqlRequest, 'sql' | 'isWhole'>,
  allTokens: readonly SqlToken[],
  allowsSeveral: boolean,
  extend: (plan: StatementPlan, statement: SqlStatement) => Plan,
): CallPlan<Plan> {
  const spans = isWhole ? [{ tokens: allTokens, start: 0, end: sql.length }] : splitStatements(allTokens, sql.length);
  if (spans.length > 1 && !allowsSeveral) {
    throw new TybatisError(
      'SQL_FAILED',
      'several statements in one call need the datasource option multipleStatements',
    );
  }
  let placeholders = 0;
  const [first, ...rest] = spans.map((span) => {
    const statement = new SqlStatement(sql, span);
    const { tokens, start, end, verb, kind, insert } = statement;
    const [roles, firstValue] = [placeholderRoles(tokens), placeholders];
    placeholders += roles.length;
    return extend({ sql: sql.slice(start, end), verb, kind, firstValue, roles, insert }, statement);
  });
  if (first === undefined) throw new TybatisError('SQL_FAILED', 'the SQL is empty');
  return { statements: [first, ...rest], placeholders };
}
