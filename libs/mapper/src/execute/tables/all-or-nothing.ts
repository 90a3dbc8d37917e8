import { Call } from '../call.js';
import { Savepoint } from '../transactions/savepoint.js';
import type { TransactionChannel } from '../transactions/transaction-channel.js';
import { RowSender } from './row-sender.js';

/** Runs statements in a transaction of their own, or after a savepoint in the caller's, which can go on if they fail. */
export function allOrNothing<Result>(outer: Call, work: (sender: RowSender) => Promise<Result>): Promise<Result> {
  const isJoined = outer.channel.hasOneConnection;
  return outer.channel.together(async (channel) => {
    const { transaction, depth } = channel as TransactionChannel;
    const savepoint = isJoined ? await Savepoint.set(transaction, depth) : undefined;
    try {
      return await work(new RowSender(new Call(outer.runtime, channel, outer.options)));
    } catch (error) {
      await savepoint?.rollBack();
      throw error;
    } finally {
      await savepoint?.release();
    }
  });
}
