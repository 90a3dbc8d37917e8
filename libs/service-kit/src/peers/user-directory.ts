import { peerEndpoints, type User } from '@tybatis/contracts';
import type { Caller } from '../auth/caller.js';
import { Problem } from '../http/problem.js';
import type { Peer } from './peer.js';

/** The users service, as the other two see it. */
export class UserDirectory {
  readonly #users: Peer;

  constructor(users: Peer) {
    this.#users = users;
  }

  /** Deleted users are left out. */
  async byIds(ids: readonly number[], caller: Caller): Promise<Map<number, User>> {
    const userIds = [...new Set(ids)];
    const users = userIds.length > 0 ? await this.#users.call(peerEndpoints.usersByIds, { userIds }, caller) : [];
    return new Map(users.map((user) => [user.id, user]));
  }

  async requireExisting(userId: number, caller: Caller): Promise<void> {
    const { exists } = await this.#users.call(peerEndpoints.userExists, { userId }, caller);
    if (!exists) throw new Problem(422, `There is no user ${userId}`);
  }
}
