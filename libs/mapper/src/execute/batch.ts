import { withCallerStack } from '../base/tybatis-error.js';
import type { Statement } from '../model/statement.js';
import { Call } from './call.js';
import type { Channel } from './channel.js';
import type { Runtime } from './runtime.js';
import { queuedInsert, writeTable } from './tables/write-table.js';
import { TransactionChannel } from './transactions/transaction-channel.js';
import { countNotYetKnown, WriteQueue, type BatchResult } from './write-queue.js';
import { write } from './write.js';

export function writeNow(call: Call, statement: Statement, params: unknown): Promise<number> {
  const { tableMethod } = statement;
  return tableMethod ? writeTable(call, statement, tableMethod, params) : write(call, statement, params);
}

/** The session or the transaction that a batch belongs to. */
export interface BatchOwner {
  channel(): Channel;
  /** The caller cannot tell which of the writes it was told of were lost, so none may be committed. */
  fail(channel: Channel, error: unknown): void;
}

/** Queues the writes of a session or a transaction with `executorType: 'BATCH'`. */
export class Batch {
  readonly #owner: BatchOwner;
  #waiting: { readonly queue: WriteQueue; readonly runtime: Runtime } | undefined;
  /** The last flush, which a read or a commit must not overtake. */
  #flushing: Promise<unknown> | undefined;
  #keyedWrites = 0;
  #keyedWritesSent = 0;
  #isStopped = false;

  constructor(owner: BatchOwner) {
    this.#owner = owner;
  }

  get hasWrites(): boolean {
    return this.#waiting !== undefined;
  }

  /** Whether a queued write has yet to put its key in an object, which a read may be given as its parameter. */
  get awaitsKeys(): boolean {
    return this.#keyedWritesSent < this.#keyedWrites;
  }

  async write(call: Call, statement: Statement, params: unknown): Promise<number> {
    const { generatedKeys, selectKey, tableMethod } = statement;
    if (generatedKeys ?? selectKey ?? tableMethod) this.#keyedWrites += 1;
    // Such a write's key or version may depend on the writes before it, and those after it on its own.
    const needsAnswer = selectKey !== undefined || (tableMethod !== undefined && tableMethod.action !== 'insert');
    if (needsAnswer || this.#isStopped) {
      if (this.#waiting ?? this.#flushing) await this.flush();
      return writeNow(call, statement, params);
    }
    const [queued, bound] = tableMethod
      ? queuedInsert(call, statement, tableMethod.table, params)
      : [statement, call.bind(statement, params)];
    if (call.channel instanceof TransactionChannel) {
      call.channel.enter();
      call.channel.transaction.countIn();
    }
    (this.#waiting ??= { queue: new WriteQueue(), runtime: call.runtime }).queue.add(queued, params, bound);
    return countNotYetKnown;
  }

  async beforeRead(): Promise<void> {
    const queued = this.#keyedWrites;
    await this.flush();
    this.#keyedWritesSent = queued;
  }

  async flush(): Promise<BatchResult[]> {
    const waiting = this.#waiting;
    if (!waiting) {
      await this.#flushing;
      return [];
    }
    this.#waiting = undefined;
    const outer = this.#owner.channel();
    const results = outer.together(async (channel) => {
      try {
        return await waiting.queue.send(new Call(waiting.runtime, channel, undefined));
      } catch (error) {
        this.#owner.fail(outer, error);
        throw error;
      }
    });
    this.#flushing = Promise.allSettled([results]);
    try {
      return await results;
    } catch (error) {
      throw withCallerStack(error);
    }
  }

  discard(): void {
    this.#waiting = undefined;
  }

  /** Later writes run at once, since nobody would send their queue. */
  stop(): void {
    this.#isStopped = true;
  }
}
