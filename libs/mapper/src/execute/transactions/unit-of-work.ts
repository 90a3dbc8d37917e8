import { TybatisError } from '../../base/tybatis-error.js';
import type { TransactionChannel } from './transaction-channel.js';
import type { TransactionStatus } from './transaction-api.js';

/** What commits or rolls back as one: a transaction, or the part of one after a savepoint. */
export class UnitOfWork {
  readonly afterCommitHooks: (() => unknown)[] = [];
  /** The status for the work that started the unit. Its rollback is deliberate, and so is no error. */
  readonly ownerStatus: TransactionStatus;
  /** The status for work that joined. */
  readonly participantStatus: TransactionStatus;
  #isDeclined = false;
  #veto: TybatisError | undefined;

  constructor(readonly channel: TransactionChannel) {
    this.ownerStatus = this.#status(() => (this.#isDeclined = true));
    this.participantStatus = this.#status(() => this.veto('called setRollbackOnly'));
  }

  get willRollBack(): boolean {
    return this.#isDeclined || this.#veto !== undefined;
  }

  veto(what: string, cause?: unknown): void {
    const reason = `the transaction was rolled back, because work that joined it ${what}`;
    this.#veto ??= new TybatisError('TRANSACTION_ROLLED_BACK', reason, { cause });
  }

  /** Call when the owner's work has returned. False if it asked for a rollback; throws if a participant did. */
  async mayCommit(): Promise<boolean> {
    await this.channel.seal();
    if (this.#isDeclined) return false;
    if (this.#veto) throw this.#veto;
    return true;
  }

  #status(setRollbackOnly: () => void): TransactionStatus {
    return {
      setRollbackOnly,
      afterCommit: (hook) => {
        this.channel.enter();
        this.afterCommitHooks.push(hook);
      },
    };
  }
}
