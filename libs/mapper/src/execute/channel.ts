import type { CacheReader } from '../cache/second-level-cache.js';
import type { RowStream, SqlOutcome, SqlRequest } from '../driver/driver.js';
import type { Statement } from '../model/statement.js';
import type { Access } from './access.js';

/** Where a call's statements go: into one transaction, or each into its own. */
export interface Channel {
  /** Replaced, never emptied, so that a select that overlaps a write fills a map nobody reads any more. */
  readonly sessionCache: Map<string, unknown[]> | undefined;
  readonly cacheReader: CacheReader;
  readonly isOpen: boolean;
  readonly hasOneConnection: boolean;
  /** Counts a call in, or throws the reason why none may start. */
  enter(): void;
  leave(): void;
  send(statement: Statement, request: SqlRequest, access: Access): Promise<SqlOutcome>;
  stream(request: SqlRequest, access: Access): Promise<RowStream>;
  /** Lends a stream to `read`, which sends nothing itself. Other calls wait their turn, where a cursor would fail them. */
  scan<Result>(request: SqlRequest, access: Access, read: (stream: RowStream) => Promise<Result>): Promise<Result>;
  /** What `flushCache` on a select asks for. */
  flushCaches(statement: Statement): Promise<void>;
  /** Runs `work` on one connection, with no other write between its statements. */
  together<Result>(work: (channel: Channel) => Promise<Result>): Promise<Result>;
}
