import { TybatisError, withCallerStack } from '../base/tybatis-error.js';
import { Call } from '../execute/call.js';
import type { Channel } from '../execute/channel.js';
import type { Runtime } from '../execute/runtime.js';
import { countNotYetKnown, WriteQueue, type BatchResult } from '../execute/write-queue.js';
import { queuedInsert } from '../execute/tables/write-table.js';
import { write } from '../execute/write.js';
import type { Statement } from '../model/statement.js';
import { AutoCommit } from '../execute/transactions/auto-commit.js';
import type { Resources } from '../execute/transactions/resources.js';
import { TransactionChannel } from '../execute/transactions/transaction-channel.js';
import { Transaction } from '../execute/transactions/transaction.js';
import type { SessionOptions } from './session-factory-api.js';

/** An explicit session: one transaction after another, and the writes it has queued. */
export class SessionState {
  readonly #runtime: Runtime;
  readonly #resources: Resources;
  readonly #options: SessionOptions;
  #channel: TransactionChannel | undefined;
  #queue: WriteQueue | undefined;
  /** The last flush, which a read or a commit must not overtake. */
  #flushing: Promise<unknown> | undefined;
  #isClosed = false;

  constructor(runtime: Runtime, resources: Resources, options: SessionOptions) {
    this.#runtime = runtime;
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

  async queue(call: Call, statement: Statement, params: unknown): Promise<number> {
    const { selectKey, tableMethod } = statement;
    if (selectKey ?? (tableMethod && tableMethod.action !== 'insert')) {
      // Its key or version may depend on the writes before it, and those after it on its own.
      await this.flush();
      return write(call, statement, params);
    }
    const [queued, bound] = tableMethod ? queuedInsert(call, statement, tableMethod.table, params) : [statement, call.bind(statement, params)];
    if (call.channel instanceof TransactionChannel) {
      call.channel.enter();
      call.channel.transaction.countIn();
    }
    (this.#queue ??= new WriteQueue()).add(queued, params, bound);
    return countNotYetKnown;
  }

  async flush(): Promise<BatchResult[]> {
    const queue = this.#queue;
    if (!queue) {
      await this.#flushing;
      return [];
    }
    this.#queue = undefined;
    const results = this.#send(queue, this.channel());
    this.#flushing = Promise.allSettled([results]);
    try {
      return await results;
    } catch (error) {
      throw withCallerStack(error);
    }
  }

  async commit(): Promise<void> {
    this.#refuseIfClosed();
    // Both at once, so that a close that follows cannot take the transaction from under its commit.
    const flushed = this.#queue && this.flush();
    const channel = this.#takeChannel();
    await flushed;
    await channel?.seal();
    await channel?.transaction.commit();
  }

  async rollback(): Promise<void> {
    this.#queue = undefined;
    await this.#takeChannel()?.transaction.rollback();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#queue = undefined;
    await this.#takeChannel()?.transaction.rollback(true);
  }

  clearCache(): void {
    this.#channel?.transaction.clearSessionCache();
  }

  #send(queue: WriteQueue, outer: Channel): Promise<BatchResult[]> {
    const transaction = this.#channel?.transaction;
    return outer.together(async (channel) => {
      try {
        return await queue.send(new Call(this.#runtime, channel, undefined));
      } catch (error) {
        // The caller cannot tell which of the writes it was told of were lost, so none may be committed.
        transaction?.fail(error);
        throw error;
      }
    });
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
