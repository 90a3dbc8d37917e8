import type { Connection } from '@tybatis/mapper/tooling';
import { messageOf, TybatisError, type DataSource, type SqlOutcome, type SqlRequest } from 'tybatis/extend';
import { repeat, withKeysWanted } from './repeat.js';

/** A savepoint, to which its transaction can go back. */
export interface Mark {
  readonly transaction: object;
  readonly savepoint: string;
}

interface Sent {
  readonly transaction: object | undefined;
  readonly request: SqlRequest;
  readonly outcome: SqlOutcome;
}

const step = 'savepoint tybatis_test_step';

/**
 * Keeps several transactions of the code under test inside the test's one. Each begins with a savepoint. Going back to
 * that also undoes what others have sent since, such as REQUIRES_NEW work that has committed, so that is sent again.
 */
export class Journal {
  /** Why the test's transaction no longer holds what the code under test was told. */
  loss: TybatisError | undefined;
  readonly #connection: Connection;
  readonly #dataSource: DataSource;
  readonly #open = new Set<object>();
  /** All since the first mark that may still be needed. */
  #entries: (Mark | Sent)[] = [];
  #marksMade = 0;

  constructor(connection: Connection, dataSource: DataSource) {
    this.#connection = connection;
    this.#dataSource = dataSource;
  }

  /**
   * A statement that fails leaves the test's transaction usable. Where the database would refuse all that follows a
   * failure, as PostgreSQL does, `onAborted` gets that refusal.
   */
  async send(
    transaction: object | undefined,
    given: SqlRequest,
    onAborted?: (refusal: unknown) => void,
  ): Promise<SqlOutcome> {
    const mayBeRepeated = [...this.#open].some((other) => other !== transaction);
    const request = mayBeRepeated ? withKeysWanted(given, this.#dataSource) : given;
    await this.#command(step);
    const outcome = await this.#connection.execute(request).catch(async (error: unknown) => {
      if (!this.#connection.inTransaction) throw this.#lose(messageOf(error), error);
      if (onAborted) await this.#connection.execute({ sql: 'select 1', values: [] }).catch(onAborted);
      await this.#command(`rollback to ${step}`);
      await this.#command(`release ${step}`);
      throw error;
    });
    await this.#command(`release ${step}`, 'a statement ended it, so what the test wrote may be stored');
    if (this.#open.size > 0) this.#entries.push({ transaction, request, outcome });
    return outcome;
  }

  async mark(transaction: object): Promise<Mark> {
    const mark = { transaction, savepoint: `savepoint tybatis_test_${(this.#marksMade += 1)}` };
    await this.#command(mark.savepoint);
    this.#open.add(transaction);
    this.#entries.push(mark);
    return mark;
  }

  /** Undoes what the mark's transaction has sent since, and nothing else. */
  async undo(mark: Mark): Promise<void> {
    await this.#command(`rollback to ${mark.savepoint}`);
    const undone = this.#entries.splice(this.#entries.indexOf(mark) + 1);
    for (const entry of undone.filter(({ transaction }) => transaction !== mark.transaction)) {
      if ('savepoint' in entry) await this.#command(entry.savepoint);
      else {
        await repeat(entry.request, entry.outcome, this.#connection, this.#dataSource).catch((error: unknown) => {
          throw this.#lose(`a rollback could not keep what was written beside it: ${messageOf(error)}`, error);
        });
      }
      this.#entries.push(entry);
    }
  }

  async end(transaction: object): Promise<void> {
    this.#open.delete(transaction);
    if (this.#open.size > 0) return;
    const [first] = this.#entries;
    this.#entries = [];
    if (first && 'savepoint' in first) await this.#command(`release ${first.savepoint}`);
  }

  async #command(sql: string, ifItFails?: string): Promise<void> {
    if (this.loss) throw this.loss;
    await this.#connection.execute({ sql, values: [] }).catch((error: unknown) => {
      throw this.#lose(ifItFails ?? messageOf(error), error);
    });
  }

  #lose(why: string, cause: unknown): TybatisError {
    return (this.loss ??= new TybatisError('TRANSACTION_ENDED', `the test's transaction is lost: ${why}`, { cause }));
  }
}
