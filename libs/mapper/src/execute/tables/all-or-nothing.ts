import { Call } from '../call.js';
import type { Channel } from '../channel.js';
import { Savepoint } from '../transactions/savepoint.js';
import { TransactionChannel } from '../transactions/transaction-channel.js';
import { RowSender } from './row-sender.js';

/** Runs statements in a transaction of their own, or after a savepoint in the caller's, which can go on if they fail. */
export function allOrNothing<Result>(outer: Call, work: (sender: RowSender) => Promise<Result>): Promise<Result> {
  const run = (channel: Channel): Promise<Result> =>
    work(new RowSender(new Call(outer.runtime, channel, outer.options)));
  if (!(outer.channel instanceof TransactionChannel)) return outer.channel.together(run);
  return outer.channel.together(async (channel) => {
    const savepoint = await Savepoint.set(channel.transaction, channel.depth);
    try {
      return await run(channel);
    } catch (error) {
      await savepoint.rollBack();
      throw error;
    } finally {
      await savepoint.release();
    }
  });
}
