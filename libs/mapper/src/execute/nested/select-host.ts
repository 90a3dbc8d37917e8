import type { SqlOutcome } from '../../driver/driver.js';
import type { Statement } from '../../model/statement.js';
import type { BoundSql } from '../../model/bound-sql.js';
import type { Dialect } from '../../sql/dialect.js';

/** What mapping needs from the call that runs a select, in order to run further ones. */
export interface SelectHost {
  readonly dialect: Dialect;
  /** The result is bound for the namespace cache, so lazy properties must be loaded now. */
  readonly isEager: boolean;
  /** The session cache, by `boundKey`; undefined outside a session. Holds only complete results. */
  readonly sessionCache: Map<string, unknown[]> | undefined;
  /** Renders a statement, with the parameter and statement plugins applied. */
  bind(statement: Statement, params: unknown): BoundSql;
  /** One round trip. Safe to call concurrently. */
  send(statement: Statement, bound: BoundSql): Promise<SqlOutcome>;
  /** Applies the result plugins to what one statement gave for one parameter. */
  finish(statement: Statement, params: unknown, results: unknown[]): unknown[];
  /** Whether an earlier result may stand in for running it, which is not so for a select that locks or writes. */
  isRepeatable(statement: Statement, bound: BoundSql): boolean;
  /** Tells a cache fill of SQL that another host sent on its behalf. */
  noteSql(sql: string): void;
  /** Whether `throughCache` could serve this statement. */
  isCached(statement: Statement): boolean;
  /** Reads the namespace cache. On a miss `load` runs, and must send its SQL through the host it is given. */
  throughCache(
    statement: Statement,
    bound: BoundSql,
    load: (host: SelectHost) => Promise<unknown[]>,
  ): Promise<unknown[]>;
  /** Runs a lazy load in the session if that is still open, and else on its own. */
  later<Result>(load: (host: SelectHost) => Promise<Result>): Promise<Result>;
}

/** What it takes to send SQL that is already rendered. */
export type Sender = Pick<SelectHost, 'dialect' | 'send'>;
