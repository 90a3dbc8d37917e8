import type { StatementKind } from '../model/mapper-definition.js';
import type { TybatisError } from '../base/tybatis-error.js';

/** A mapped statement was sent to the database. It holds no parameter values, so it is safe to log. */
export interface StatementEvent {
  /** The factory's name. */
  readonly dataSource: string;
  readonly statement: string;
  readonly kind: StatementKind;
  readonly sql: string;
  /** Set for the SQL that a page sends beside that of its rows: to `count` all results, or to find the page's `keys`. */
  readonly step?: 'count' | 'keys';
  readonly durationMs: number;
  /** Rows returned, or matched by a write. */
  readonly rows: number;
  readonly error: TybatisError | undefined;
}

/** The namespace cache was asked for a result. */
export interface CacheEvent {
  readonly dataSource: string;
  readonly statement: string;
  readonly hit: boolean;
}

/** Called in the async context of the call it reports. What it throws is logged and goes no further. */
export interface Observer {
  /** Called when a statement has ended, also when it failed. A result from a cache sends no statement. */
  onStatement?(event: StatementEvent): void;
  /** Called for each hit and each miss of the namespace cache. The session cache is not reported. */
  onCache?(event: CacheEvent): void;
}
