import type { Cancellation } from './cancellation.js';
import type { BeginOptions, Column, RowStream, SqlOutcome, SqlRequest } from './driver.js';

/** Node's callback form, used where a promise for each step would show in the cost of a call. */
export type Callback<Value> = (...result: [error: Error, value: undefined] | [error: undefined, value: Value]) => void;

/** A physical connection, which is all that a driver writes. `Pool` and `LeasedConnection` add the rules of lending. */
export interface Link {
  readonly inTransaction: boolean;
  readonly isAlive: boolean;
  /** What broke the connection, such as the server's last message. */
  readonly failure?: Error | undefined;
  /** False once it is broken, or a statement has changed settings that the next borrower must not inherit. */
  readonly isReusable: boolean;
  /** Runs the request and reads its whole result. If `cancellation` fires, it should stop the statement. */
  execute(request: SqlRequest, cancellation: Cancellation | undefined): Promise<SqlOutcome>;
  /** A quicker form of `execute`, used where a link has it. It must not call `done` before it returns. */
  run?(request: SqlRequest, cancellation: Cancellation | undefined, done: Callback<SqlOutcome>): void;
  /** Starts a select whose rows are read as they are asked for. `bufferedStream` serves a link that cannot stream. */
  stream(request: SqlRequest, cancellation: Cancellation | undefined): Promise<RowStream>;
  /** Gives the columns that the SQL would return, without running it. */
  describe(sql: string): Promise<readonly Column[]>;
  /** Starts a transaction with that isolation and access. `inTransaction` is true from then on. */
  begin(options: BeginOptions, cancellation: Cancellation | undefined): Promise<void>;
  /** Must fail with OUTCOME_UNKNOWN when COMMIT was sent and no reply came. */
  commit(cancellation: Cancellation | undefined): Promise<void>;
  /** Succeeds on a broken link too, whose transaction the database has discarded. */
  rollback(): Promise<void>;
  /** Asked of a link that has been idle for a while, if its peer can go silent. Never fails. */
  answers?(): Promise<boolean>;
  /** Never fails. A statement still running is stopped. */
  close(): Promise<void>;
}
