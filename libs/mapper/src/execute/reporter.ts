import type { TybatisError } from '../base/tybatis-error.js';
import type { BoundSql } from '../model/bound-sql.js';
import type { Statement } from '../model/statement.js';
import type { Environment } from '../model/environment.js';
import type { Logger } from '../base/logger.js';
import type { Observer, StatementEvent } from './events.js';

/** Tells observers and the log what ran. */
export class Reporter {
  readonly #dataSource: string;
  readonly #logger: Logger;
  readonly #slowMs: number | undefined;
  readonly #warned = new WeakSet<Statement>();
  #observers: readonly Observer[] = [];

  constructor(dataSource: string, { logger, settings }: Environment) {
    this.#dataSource = dataSource;
    this.#logger = logger;
    this.#slowMs = settings.slowStatementMs;
  }

  /** False when nobody would hear, so that statements need not be timed. */
  get isListening(): boolean {
    return this.#observers.length > 0 || this.#slowMs !== undefined || this.#logsSql;
  }

  get #logsSql(): boolean {
    return this.#logger.isLevelEnabled?.('debug') ?? true;
  }

  observe(observer: Observer): () => void {
    this.#observers = [...this.#observers, observer];
    return () => {
      this.#observers = this.#observers.filter((other) => other !== observer);
    };
  }

  statement({ id, kind }: Statement, bound: BoundSql, startedAt: number, rows: number, error?: TybatisError): void {
    const durationMs = performance.now() - startedAt;
    const { sql, step } = bound;
    const whole = { dataSource: this.#dataSource, statement: id, kind, sql, durationMs, rows, error };
    const event: StatementEvent = step === undefined ? whole : { ...whole, step };
    if (this.#slowMs !== undefined && durationMs >= this.#slowMs) this.#logger.warn(logFields(event), 'slow statement');
    else if (this.#logsSql) this.#logger.debug(logFields(event), 'statement');
    for (const observer of this.#observers) this.#shielded(() => observer.onStatement?.(event));
  }

  cacheLookup({ id }: Statement, hit: boolean): void {
    for (const observer of this.#observers) {
      this.#shielded(() => observer.onCache?.({ dataSource: this.#dataSource, statement: id, hit }));
    }
  }

  warnOnce(statement: Statement, problem: string): void {
    if (this.#warned.has(statement)) return;
    this.#warned.add(statement);
    this.#logger.warn({ dataSource: this.#dataSource, statement: statement.id }, `${statement.id}: ${problem}`);
  }

  /** A failing observer must not make a committed write look failed. */
  #shielded(notify: () => unknown): void {
    try {
      const pending = notify();
      if (pending instanceof Promise) pending.catch((error: unknown) => this.#logFailure(error));
    } catch (error) {
      this.#logFailure(error);
    }
  }

  #logFailure(error: unknown): void {
    this.#logger.error({ dataSource: this.#dataSource, err: error }, 'an observer of statements failed');
  }
}

const longestLoggedSql = 4000;

function logFields({ error, sql, ...event }: StatementEvent): object {
  return { ...event, sql: sql.slice(0, longestLoggedSql).trim(), code: error?.code };
}
