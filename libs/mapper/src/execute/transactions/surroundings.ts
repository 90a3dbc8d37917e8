import type { Batch } from '../batch.js';
import type { Channel } from '../channel.js';
import type { Resources } from './resources.js';
import type { TransactionStatus } from './transaction-api.js';
import type { UnitOfWork } from './unit-of-work.js';

/**
 * What the calls on one datasource find around them inside `transactions.run`. In `run(() => db.insert(…))` the insert
 * finds the transaction's channel, unit and status. Work that a transaction runs outside itself, which is NOT_SUPPORTED
 * work or an afterCommit hook, finds only a channel that auto-commits.
 */
export class Surroundings {
  constructor(
    readonly resources: Resources,
    public channel: Channel,
    readonly unit?: UnitOfWork,
    readonly status?: TransactionStatus,
    readonly batch?: Batch,
  ) {}
}
