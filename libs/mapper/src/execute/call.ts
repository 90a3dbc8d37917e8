import { AsyncLocalStorage } from 'node:async_hooks';
import type { FillNote, NoteFill } from '../cache/fill-log.js';
import { bindingDigest, copyOfParams } from '../cache/nested-bindings.js';
import { boundKey } from '../model/bound-key.js';
import type { CallOptions } from '../model/statement-runner.js';
import type { Column, ResultSet, RowStream, SqlOutcome, SqlRequest } from '../driver/driver.js';
import { timeoutInMs } from '../base/options.js';
import { inStatement, type TybatisError } from '../base/tybatis-error.js';
import type { Statement } from '../model/statement.js';
import type { SelectHost } from './nested/select-host.js';
import type { BoundSql } from '../model/bound-sql.js';
import type { Dialect } from '../sql/dialect.js';
import type { Access } from './access.js';
import type { Channel } from './channel.js';
import { explainForeignRow } from './filter.js';
import type { Runtime } from './runtime.js';
import { SessionReads } from './session-reads.js';

function rowsOf({ resultSets, affectedRows }: SqlOutcome): number {
  return resultSets.length === 0 ? affectedRows : resultSets.reduce((sum, { rows }) => sum + rows.length, 0);
}

/** One call of the application, with every statement that it leads to. */
export class Call implements SelectHost {
  readonly #noteFill: NoteFill | undefined;
  readonly #session: SessionReads | undefined;
  #staysOnPrimary: boolean;

  /** `fill` makes it the part of another call that reads for the namespace cache. */
  constructor(
    readonly runtime: Runtime,
    readonly channel: Channel,
    readonly options: CallOptions | undefined,
    fill?: { readonly note: NoteFill; readonly session: SessionReads | undefined },
  ) {
    const { sessionCache } = channel;
    this.#session = fill ? fill.session : sessionCache && new SessionReads(sessionCache);
    this.#noteFill = fill?.note;
    this.#staysOnPrimary = fill !== undefined || options?.primary === true;
  }

  get dialect(): Dialect {
    return this.runtime.env.dialect;
  }

  get isEager(): boolean {
    return this.#noteFill !== undefined;
  }

  get rendersByCaller(): boolean {
    return this.runtime.rendersByCaller;
  }

  /** A fill must see all of its SQL, and share no object with the session, whose caller may have changed it. */
  get usesSession(): boolean {
    return this.#session !== undefined && !this.isEager;
  }

  bind(statement: Statement, params: unknown): BoundSql {
    return this.runtime.bind(statement, params);
  }

  bindNested(statement: Statement, params: unknown): BoundSql {
    if ((!this.#session && !this.#noteFill) || !this.#variesByCaller(statement)) return this.bind(statement, params);
    const untouched = copyOfParams(params);
    const bound = this.bind(statement, params);
    const binding = { statement, params: untouched, digest: bindingDigest(statement, bound) };
    this.#session?.noteBinding(binding);
    this.#noteFill?.({ kind: 'binding', binding });
    return bound;
  }

  hasNestedSelects(statement: Statement): boolean {
    return this.runtime.mapper.hasNestedSelects(statement);
  }

  fromSession(statement: Statement, bound: BoundSql): unknown[] | undefined {
    if (!this.usesSession || !this.isRepeatable(statement, bound)) return undefined;
    return this.#session?.get(boundKey(statement.id, bound), (nested, params) => this.bindNested(nested, params));
  }

  keepInSession(statement: Statement, bound: BoundSql, results: unknown[]): void {
    if (!this.usesSession || !this.isRepeatable(statement, bound)) return;
    this.#session?.set(boundKey(statement.id, bound), results, this.hasNestedSelects(statement));
  }

  finish(statement: Statement, params: unknown, results: unknown[]): unknown[] {
    return this.runtime.plugins.finish(statement, params, results);
  }

  send(statement: Statement, bound: BoundSql): Promise<SqlOutcome> {
    return this.sendThen(statement, bound, (outcome) => outcome);
  }

  /** Spares the commonest call a promise. */
  async sendThen<Result>(
    statement: Statement,
    bound: BoundSql,
    use: (outcome: SqlOutcome) => Result | Promise<Result>,
  ): Promise<Result> {
    const { reporter } = this.runtime;
    const startedAt = reporter.isListening ? performance.now() : undefined;
    this.#noteFill?.({ kind: 'sql', sql: bound.sql });
    let outcome: SqlOutcome;
    try {
      let access = this.#access(statement, bound);
      if (access !== 'write' && this.runtime.cache.selectMayWrite(bound.sql) !== false) {
        access = 'write';
        this.#staysOnPrimary = true;
      }
      outcome = await this.channel.send(statement, this.#request(statement, bound), access);
    } catch (cause) {
      const error = explainForeignRow(inStatement(cause, statement, 'SQL_FAILED'), bound.sql, this.dialect);
      if (startedAt !== undefined) reporter.statement(statement, bound, startedAt, 0, error);
      throw error;
    }
    if (startedAt !== undefined) reporter.statement(statement, bound, startedAt, rowsOf(outcome));
    return use(outcome);
  }

  stream(statement: Statement, bound: BoundSql): Promise<RowStream> {
    return this.channel.stream(this.#request(statement, bound), this.#access(statement, bound));
  }

  /** Gives all the rows of a select to `take`, a few at a time, and keeps none. Resolves to its columns. */
  async scan(statement: Statement, bound: BoundSql, take: (chunk: ResultSet) => void): Promise<readonly Column[]> {
    const startedAt = performance.now();
    let rowCount = 0;
    let error: TybatisError | undefined;
    const read = async (stream: RowStream): Promise<readonly Column[]> => {
      for (let rows = await stream.read(); rows; rows = await stream.read()) {
        rowCount += rows.length;
        take({ columns: stream.columns, rows });
      }
      return stream.columns;
    };
    this.#noteFill?.({ kind: 'sql', sql: bound.sql });
    try {
      return await this.channel.scan(this.#request(statement, bound), this.#access(statement, bound), read);
    } catch (cause) {
      throw (error = inStatement(cause, statement, 'SQL_FAILED'));
    } finally {
      this.runtime.reporter.statement(statement, bound, startedAt, rowCount, error);
    }
  }

  isRepeatable(statement: Statement, { sql }: BoundSql): boolean {
    const access = this.runtime.accessOf(statement, sql);
    return !statement.flushCache && (access === 'read' || access === 'primary-read');
  }

  noteFill(note: FillNote): void {
    this.#noteFill?.(note);
  }

  filling(note: NoteFill): Call {
    return new Call(this.runtime, this.channel, this.options, { note, session: this.#session });
  }

  isCached(statement: Statement): boolean {
    // A fill reads everything itself: waiting for another fill could be waiting for one that waits for this.
    return statement.cache !== undefined && statement.useCache && !statement.flushCache && !this.isEager;
  }

  throughCache<Result>(
    statement: Statement,
    bound: BoundSql,
    load: (host: Call) => Promise<Result>,
    variant = '',
  ): Promise<Result> {
    return this.channel.cacheReader.read({
      statement,
      bound,
      // A process without plugins notes no bindings, so its entries prove nothing to one with them.
      variant: this.rendersByCaller ? `bindings ${variant}` : variant,
      options: this.options,
      bindNested: (nested, params) => this.bindNested(nested, params),
      probe: (sql) => this.#probe(statement, sql),
      load: (note) => load(this.filling(note)),
    });
  }

  postpone<Result>(statement: Statement, load: (host: SelectHost) => Promise<Result>): () => Promise<Result> {
    if (this.#variesByCaller(statement)) this.#session?.notePostponed();
    const asCaller = AsyncLocalStorage.snapshot();
    return () => this.#later((host) => asCaller(load, host));
  }

  /** The connection is chosen where the property is awaited, since the caller's transaction may be over by then. */
  async #later<Result>(load: (host: SelectHost) => Promise<Result>): Promise<Result> {
    const isHeld = this.channel.isOpen && this.channel.hasOneConnection;
    const channel = isHeld ? this.channel : this.runtime.ambientChannel();
    channel.enter();
    try {
      // What was read on the primary may not have reached a replica yet.
      const primary = this.#staysOnPrimary || this.channel.hasOneConnection;
      return await load(new Call(this.runtime, channel, { primary }));
    } finally {
      channel.leave();
    }
  }

  #variesByCaller({ body }: Statement): boolean {
    return this.rendersByCaller || typeof body === 'function';
  }

  async #probe(statement: Statement, sql: string): Promise<void> {
    try {
      const request = this.#request(statement, { sql, values: [], outputs: undefined, isTentative: true });
      await this.channel.send(statement, request, 'primary-read');
    } catch (cause) {
      throw inStatement(cause, statement, 'SQL_FAILED');
    }
  }

  /** Once a call has used the primary, its nested selects do too, so that they see what it saw. */
  #access(statement: Statement, { sql }: BoundSql): Access {
    const access = this.runtime.accessOf(statement, sql);
    if (access === 'write' || access === 'locking-read') {
      this.#noteFill?.({ kind: 'unfit', reason: `${statement.id} writes or locks` });
    }
    if (access === 'read') return this.#staysOnPrimary ? 'primary-read' : 'read';
    this.#staysOnPrimary = true;
    return access;
  }

  #request(statement: Statement, { sql, values, outputs, isTentative }: BoundSql): SqlRequest {
    const timeout = this.options?.timeout;
    return {
      sql,
      values,
      wantsKeys: statement.generatedKeys !== undefined,
      keyColumns: statement.generatedKeys?.columns,
      isTentative,
      outputs,
      timeoutMs: timeout === undefined ? statement.timeoutMs : timeoutInMs(timeout),
      signal: this.options?.signal,
    };
  }
}
