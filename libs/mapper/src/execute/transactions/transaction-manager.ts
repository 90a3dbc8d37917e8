import { setTimeout as sleep } from 'node:timers/promises';
import { TybatisError } from '../../base/tybatis-error.js';
import { Batch } from '../batch.js';
import type { Channel } from '../channel.js';
import type { BatchResult } from '../write-queue.js';
import { AutoCommit } from './auto-commit.js';
import { ContextSlot } from './context.js';
import { Deadline } from './deadline.js';
import type { Resources } from './resources.js';
import { Savepoint } from './savepoint.js';
import { Surroundings } from './surroundings.js';
import { TransactionChannel } from './transaction-channel.js';
import type { TransactionManager, TransactionOptions, TransactionStatus } from './transaction-api.js';
import { checkTransactionOptions } from './transaction-options.js';
import { Transaction } from './transaction.js';
import { UnitOfWork } from './unit-of-work.js';

type Work<Result> = (status: TransactionStatus) => Result | Promise<Result>;

function needTransaction(): never {
  throw new TybatisError('TRANSACTION_REQUIRED', 'this work runs without a transaction');
}

const noTransaction: TransactionStatus = { setRollbackOnly: needTransaction, afterCommit: needTransaction };

/** Random, so that the two sides of a deadlock do not meet again. */
function backOffMs(attempt: number): number {
  return Math.random() * Math.min(500, 10 * 2 ** attempt);
}

export class Transactions implements TransactionManager {
  readonly #autoCommit: AutoCommit;
  readonly #awaitedAutoCommit: AutoCommit;
  readonly #resources: Resources;
  readonly #surroundings = new ContextSlot<Surroundings>();

  constructor(resources: Resources) {
    this.#resources = resources;
    this.#autoCommit = new AutoCommit(resources);
    this.#awaitedAutoCommit = new AutoCommit(resources, { isAwaited: true });
  }

  get current(): TransactionStatus | undefined {
    const around = this.#surroundings.get();
    return around?.channel.isOpen ? around.status : undefined;
  }

  /** Where a call made here goes. After its transaction has ended it still goes there, and fails rather than auto-commit. */
  channel(): Channel {
    return this.#surroundings.get()?.channel ?? this.#autoCommit;
  }

  /** Where a write made here is queued, if it is. */
  batch(): Batch | undefined {
    return this.#surroundings.get()?.batch;
  }

  async flushStatements(): Promise<BatchResult[]> {
    return (await this.batch()?.flush()) ?? [];
  }

  /** Whether the caller is part of a running transaction, and so may go on while the factory closes. */
  get #isAwaited(): boolean {
    const channel = this.channel();
    return channel !== this.#autoCommit && channel.isOpen;
  }

  async run<Result>(work: Work<Result>, options: TransactionOptions = {}): Promise<Result> {
    checkTransactionOptions(options);
    const unit = this.#surroundings.get()?.unit;
    const queues = options.executorType === undefined ? this.batch() !== undefined : options.executorType === 'BATCH';
    switch (options.propagation ?? 'REQUIRED') {
      case 'REQUIRED':
        return unit ? this.#join(unit, work, queues) : this.#start(work, options);
      case 'REQUIRES_NEW':
        return this.#start(work, options);
      case 'NESTED':
        return unit ? this.#nest(unit, work, queues) : this.#start(work, options);
      case 'SUPPORTS':
        return unit ? this.#join(unit, work, queues) : work(noTransaction);
      case 'NOT_SUPPORTED':
        return this.#outside(() => work(noTransaction), this.#isAwaited);
      case 'MANDATORY':
        if (!unit) throw new TybatisError('TRANSACTION_REQUIRED', 'propagation MANDATORY found no running transaction');
        return this.#join(unit, work, queues);
      case 'NEVER':
        if (unit) throw new TybatisError('TRANSACTION_FORBIDDEN', 'propagation NEVER found a running transaction');
        return work(noTransaction);
    }
  }

  async #within<Result>(
    unit: UnitOfWork,
    status: TransactionStatus,
    work: Work<Result>,
    batch?: Batch,
  ): Promise<Result> {
    return await this.#surroundings.run(new Surroundings(this.#resources, unit.channel, unit, status, batch), () =>
      work(status),
    );
  }

  /** Work that queues its writes gets a batch of its own, which is sent when it returns. */
  async #perform<Result>(
    unit: UnitOfWork,
    status: TransactionStatus,
    work: Work<Result>,
    queues: boolean,
  ): Promise<Result> {
    if (!queues) return await this.#within(unit, status, work);
    const batch = new Batch({
      channel: () => unit.channel,
      fail: (_channel, error) => unit.veto('had queued a write that failed', error),
    });
    try {
      const result = await this.#within(unit, status, work, batch).finally(() => batch.stop());
      if (!unit.willRollBack) await batch.flush();
      return result;
    } finally {
      batch.discard();
    }
  }

  async #outside<Result>(work: () => Result | Promise<Result>, isAwaited: boolean): Promise<Result> {
    const around = new Surroundings(this.#resources, isAwaited ? this.#awaitedAutoCommit : this.#autoCommit);
    try {
      return await this.#surroundings.run(around, work);
    } finally {
      // Calls that the work left running, as from a timer, are refused like any other once the factory closes.
      around.channel = this.#autoCommit;
    }
  }

  async #join<Result>(unit: UnitOfWork, work: Work<Result>, queues: boolean): Promise<Result> {
    unit.channel.enter();
    const batch = this.batch();
    try {
      if (batch && queues) return await this.#within(unit, unit.participantStatus, work, batch);
      if (batch) await batch.flush();
      return await this.#perform(unit, unit.participantStatus, work, queues);
    } catch (error) {
      unit.veto('threw', error);
      throw error;
    }
  }

  async #start<Result>(work: Work<Result>, options: TransactionOptions): Promise<Result> {
    const { activity } = this.#resources;
    if (!this.#isAwaited) activity.refuseIfClosing();
    const { isolation, readOnly, retries = 0 } = options;
    const isCancellable = options.timeout !== undefined || options.signal !== undefined;
    for (let attempt = 0; ; attempt += 1) {
      const transaction = new Transaction(this.#resources, { isolation, readOnly, isCancellable });
      const countOut = activity.hold((reason) => transaction.cancel(reason));
      let deadline: Deadline | undefined;
      try {
        if (isCancellable) deadline = new Deadline(options, (reason) => transaction.cancel(reason));
        return await this.#attempt(transaction, work, options.executorType === 'BATCH', deadline);
      } catch (error) {
        await transaction.rollback();
        if (attempt >= retries || !transaction.mayBeRetried) throw transaction.truthful(error);
        await sleep(backOffMs(attempt));
      } finally {
        deadline?.dispose();
        countOut();
      }
    }
  }

  async #attempt<Result>(
    transaction: Transaction,
    work: Work<Result>,
    queues: boolean,
    deadline: Deadline | undefined,
  ): Promise<Result> {
    const unit = new UnitOfWork(new TransactionChannel(transaction));
    const decide = async (): Promise<[Result, boolean]> => [
      await this.#perform(unit, unit.ownerStatus, work, queues),
      await unit.mayCommit(),
    ];
    const [result, mayCommit] = await (deadline ? deadline.race(decide()) : decide());
    if (!mayCommit) {
      await transaction.rollback();
      transaction.refuseIfPartlyStored();
      return result;
    }
    await transaction.commit();
    for (const hook of unit.afterCommitHooks) await this.#runHook(hook);
    return result;
  }

  /** The commit stands, so a failing hook must not make the caller think otherwise and try again. */
  async #runHook(hook: () => unknown): Promise<void> {
    try {
      await this.#outside(hook, true);
    } catch (error) {
      const { activity, env } = this.#resources;
      env.logger.error({ dataSource: activity.name, err: error }, 'an afterCommit hook failed');
    }
  }

  async #nest<Result>(outer: UnitOfWork, work: Work<Result>, queues: boolean): Promise<Result> {
    // What was queued before the savepoint must not be rolled back with it.
    if (this.batch()) await this.flushStatements();
    return outer.channel.nest(async (channel) => {
      const { transaction } = channel;
      const unit = new UnitOfWork(channel);
      let isKept = false;
      const savepoint = await Savepoint.set(transaction, channel.depth);
      try {
        const result = await this.#perform(unit, unit.ownerStatus, work, queues);
        isKept = await unit.mayCommit();
        transaction.refuseIfOver();
        return result;
      } finally {
        await channel.seal();
        if (isKept) outer.afterCommitHooks.push(...unit.afterCommitHooks);
        else await savepoint.rollBack();
        await savepoint.release();
      }
    });
  }
}
