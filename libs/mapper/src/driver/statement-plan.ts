import { TybatisError } from '../errors/tybatis-error.js';
import { readInsertShape, type InsertShape } from '../sql/insert-shape.js';
import { splitStatements, type StatementSpan } from '../sql/split-statements.js';
import { isWord, type SqlToken } from '../sql/tokenize.js';
import { placeholderRoles, type PlaceholderRole } from './placeholder-roles.js';

/** What a driver needs to know of one statement. It is worked out once for each text. */
export interface StatementPlan {
  /** Without its semicolon. */
  readonly sql: string;
  /** The first keyword, or the one after a WITH clause, in lower case. */
  readonly verb: string;
  /** A `write` changes rows and never commits by itself inside a transaction. An `other` may do anything. */
  readonly kind: 'read' | 'write' | 'other';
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

export function planStatement(text: string, { tokens, start, end }: StatementSpan): StatementPlan {
  const verb = verbOf(tokens);
  return {
    sql: text.slice(start, end),
    verb,
    kind: readVerbs.includes(verb) ? 'read' : writeVerbs.includes(verb) ? 'write' : 'other',
    roles: placeholderRoles(tokens),
    insert: verb === 'insert' || verb === 'replace' ? readInsertShape(text, tokens) : undefined,
  };
}

/** The statements of a request, of which there must be at least one. */
export function statementsOf(text: string, tokens: readonly SqlToken[]): [StatementSpan, ...StatementSpan[]] {
  const [first, ...rest] = splitStatements(tokens, text.length);
  if (!first) throw new TybatisError('SQL_FAILED', 'the SQL is empty');
  return [first, ...rest];
}

export const severalStatementsHint = 'several statements in one call need the datasource option multipleStatements';
