import { TybatisError } from '../base/tybatis-error.js';
import { Batch } from '../execute/batch.js';
import type { Channel } from '../execute/channel.js';
import { AutoCommit } from '../execute/transactions/auto-commit.js';
import type { Resources } from '../execute/transactions/resources.js';
import { TransactionChannel } from '../execute/transactions/transaction-channel.js';
import { Transaction } from '../execute/transactions/transaction.js';
import type { SessionOptions } from './session-factory-api.js';

/** An explicit session: one transaction after another, and the writes it has queued. */
export class SessionState {
  readonly batch = new Batch({
    channel: () => this.channel(),
    fail(channel, error) {
      if (channel instanceof TransactionChannel) channel.transaction.fail(error);
    },
  });
  readonly #resources: Resources;
  readonly #options: SessionOptions;
  #channel: TransactionChannel | undefined;
  #isClosed = false;

  constructor(resources: Resources, options: SessionOptions) {
    this.#resources = resources;
    this.#options = options;
  }

  channel(): Channel {
    this.#refuseIfClosed();
    if (this.#options.autoCommit) return new AutoCommit(this.#resources, { readRoute: 'primary' });
    if (!this.#channel) {
      this.#resources.activity.refuseIfClosing();
      this.#channel = new TransactionChannel(new Transaction(this.#resources, { isolation: this.#options.isolation }));
    }
    return this.#channel;
  }

  async commit(): Promise<void> {
    this.#refuseIfClosed();
    // Both at once, so that a close that follows cannot take the transaction from under its commit.
    const flushed = this.batch.hasWrites ? this.batch.flush() : undefined;
    const channel = this.#takeChannel();
    await flushed;
    await channel?.seal();
    await channel?.transaction.commit();
  }

  async rollback(): Promise<void> {
    this.batch.discard();
    await this.#takeChannel()?.transaction.rollback();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.batch.discard();
    await this.#takeChannel()?.transaction.rollback(true);
  }

  clearCache(): void {
    this.#channel?.transaction.clearSessionCache();
  }

  #takeChannel(): TransactionChannel | undefined {
    const channel = this.#channel;
    this.#channel = undefined;
    return channel;
  }

  #refuseIfClosed(): void {
    if (this.#isClosed) throw new TybatisError('CLOSED', 'the session is closed');
  }
}
