import type { SqlOutcome } from '../../driver/driver.js';
import type { FillNote, NoteFill } from '../../cache/fill-log.js';
import type { Statement } from '../../model/statement.js';
import type { BoundSql } from '../../model/bound-sql.js';
import type { Dialect } from '../../sql/dialect.js';

/** What mapping needs from the call that runs a select, in order to run further ones. */
export interface SelectHost {
  readonly dialect: Dialect;
  /** The result is bound for the namespace cache, so lazy properties must be loaded now. */
  readonly isEager: boolean;
  /** Plugins or statics may render a select differently for each caller. */
  readonly rendersByCaller: boolean;
  /** Renders a nested select, with the parameter and statement plugins applied. */
  bindNested(statement: Statement, params: unknown): BoundSql;
  hasNestedSelects(statement: Statement): boolean;
  /** What the session cache holds for this caller. */
  fromSession(statement: Statement, bound: BoundSql): unknown[] | undefined;
  /** Offers complete results to the session cache, if there is one. */
  keepInSession(statement: Statement, bound: BoundSql, results: unknown[]): void;
  /** One round trip. Safe to call concurrently. */
  send(statement: Statement, bound: BoundSql): Promise<SqlOutcome>;
  /** Applies the result plugins to what one statement gave for one parameter. */
  finish(statement: Statement, params: unknown, results: unknown[]): unknown[];
  /** Whether an earlier result may stand in for running it, which is not so for a select that locks or writes. */
  isRepeatable(statement: Statement, bound: BoundSql): boolean;
  /** Tells the cache fill that this host serves, if any, of what another host did on its behalf. */
  noteFill(note: FillNote): void;
  /** A host for the same call that reads for the namespace cache, and tells `noteFill` what it does. */
  filling(noteFill: NoteFill): SelectHost;
  /** Whether `throughCache` could serve this statement. */
  isCached(statement: Statement): boolean;
  /** Reads the namespace cache. On a miss `load` runs, and must send its SQL through the host it is given. */
  throughCache<Result>(
    statement: Statement,
    bound: BoundSql,
    load: (host: SelectHost) => Promise<Result>,
    variant?: string,
  ): Promise<Result>;
  /** Gives the function that runs a lazy load, as the present caller: in the session if that is still open, or alone. */
  postpone<Result>(statement: Statement, load: (host: SelectHost) => Promise<Result>): () => Promise<Result>;
}

/** What it takes to send SQL that is already rendered. */
export type Sender = Pick<SelectHost, 'dialect' | 'send'>;
