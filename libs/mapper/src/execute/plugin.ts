import type { StatementKind } from '../model/mapper-definition.js';
import type { RenderedSql } from '../model/bound-sql.js';

export interface StatementInfo {
  /** With its namespace. */
  readonly id: string;
  readonly namespace: string;
  readonly kind: StatementKind;
}

export interface ExecutorCall {
  readonly statement: StatementInfo;
  readonly params: unknown;
  /** What `proceed` gives: an array, `{ items, total }`, an async iterable, or a row count. */
  readonly operation: 'list' | 'page' | 'cursor' | 'write';
}

/** Hooks at MyBatis's four points. A hook that returns undefined changes nothing. */
export interface Plugin {
  /** Wraps each call the application makes, cache hits included. */
  executor?<Result>(call: ExecutorCall, proceed: () => Promise<Result>): Promise<Result>;
  /** Replaces the parameters before any statement, a nested select too, is rendered. */
  parameters?(params: unknown, statement: StatementInfo): unknown;
  /** Replaces the SQL and values after rendering, before the caches are asked. */
  statement?(rendered: RenderedSql, statement: StatementInfo, params: unknown): RenderedSql | undefined;
  /** Replaces the mapped results before they are cached. */
  results?(results: unknown[], statement: StatementInfo, params: unknown): unknown[] | undefined;
}
