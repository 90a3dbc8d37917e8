import { TybatisError } from '../base/tybatis-error.js';
import { readInsertShape, type InsertShape } from '../sql/insert-shape.js';
import { splitStatements, type StatementSpan } from '../sql/split-statements.js';
import { isWord, type SqlToken } from '../sql/tokenize.js';
import type { SqlRequest } from './driver.js';
import { placeholderRoles, type PlaceholderRole } from '../sql/placeholder-roles.js';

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

const readVerbs = ['select', 'values', 'table', 'show', 'describe', 'desc', 'explain', 'do'];
const writeVerbs = ['insert', 'replace', 'update', 'delete'];

export function verbOf(tokens: readonly SqlToken[]): string {
  const first = tokens.find((token) => token.kind === 'word');
  if (first?.value !== 'with') return first?.value ?? '';
  return (
    tokens.find((token) => token.depth === first.depth && isWord(token, 'select', ...writeVerbs))?.value ?? 'select'
  );
}

export function kindOf(tokens: readonly SqlToken[]): StatementPlan['kind'] {
  const verb = verbOf(tokens);
  return readVerbs.includes(verb) ? 'read' : writeVerbs.includes(verb) ? 'write' : 'other';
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
  extend: (plan: StatementPlan, span: StatementSpan) => Plan,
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
    const { tokens, start, end } = span;
    const [verb, roles, firstValue] = [verbOf(tokens), placeholderRoles(tokens), placeholders];
    const insert = verb === 'insert' || verb === 'replace' ? readInsertShape(sql, tokens) : undefined;
    placeholders += roles.length;
    return extend({ sql: sql.slice(start, end), verb, kind: kindOf(tokens), firstValue, roles, insert }, span);
  });
  if (first === undefined) throw new TybatisError('SQL_FAILED', 'the SQL is empty');
  return { statements: [first, ...rest], placeholders };
}
