import { TybatisError } from '../base/tybatis-error.js';
import type { Dialect } from '../sql/dialect.js';
import type { InsertShape } from '../sql/insert-shape.js';
import { placeholderRoles, type PlaceholderRole } from '../sql/placeholder-roles.js';
import { readSql, SqlStatement } from '../sql/read-statement.js';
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
  /** The server is sure to find the placeholders where they were found here. */
  readonly isCertain: boolean;
  /** It leaves something on the connection that the next borrower must not inherit. */
  readonly changesSession: boolean;
}

/** The statements of a call, and how many placeholders they have in all. */
export interface CallPlan<Plan> {
  readonly statements: readonly [Plan, ...Plan[]];
  readonly placeholders: number;
}

/** Values are bound by position, so a parameter of another form would move each later value along by one. */
function refuseParameters({ tokens }: SqlStatement): void {
  const parameter = tokens.find(({ kind }) => kind === 'parameter');
  if (!parameter) return;
  // Only its first character is shown, since `${}` may have pasted the rest.
  const form = parameter.value.startsWith('?') ? '?1' : `${parameter.value.charAt(0)}name`;
  const reason = `the database would read part of the SQL as a parameter of the form ${form}; bind values with #{}, and quote such a name`;
  throw new TybatisError('INVALID_PARAMETER', reason);
}

/** Plans each statement of a call. `extend` adds what only one driver needs. */
export function planCall<Plan>(
  { sql, isWhole }: Pick<SqlRequest, 'sql' | 'isWhole'>,
  dialect: Dialect,
  allowsSeveral: boolean,
  extend: (plan: StatementPlan, statement: SqlStatement) => Plan,
): CallPlan<Plan> {
  const text = readSql(sql, dialect);
  const { isCertain } = text;
  const statements = isWhole
    ? [new SqlStatement(sql, { tokens: text.tokens, start: 0, end: sql.length })]
    : text.statements;
  if (statements.length > 1 && !allowsSeveral) {
    throw new TybatisError(
      'SQL_FAILED',
      'several statements in one call need the datasource option multipleStatements',
    );
  }
  let placeholders = 0;
  const [first, ...rest] = statements.map((statement) => {
    refuseParameters(statement);
    const { tokens, list, start, end, verb, kind, insert } = statement;
    const [roles, firstValue] = [placeholderRoles(tokens), placeholders];
    placeholders += roles.length;
    const changesSession = dialect.changesSession(verb, list);
    const plan = { sql: sql.slice(start, end), verb, kind, firstValue, roles, insert, isCertain, changesSession };
    return extend(plan, statement);
  });
  if (first === undefined) throw new TybatisError('SQL_FAILED', 'the SQL is empty');
  return { statements: [first, ...rest], placeholders };
}
