import { peerEndpoints, type CallOrigin, type PeerClient } from './peer-endpoints.js';
import type { User } from './resources.js';

/** The users service, as the others see it. */
export class UserDirectory {
  readonly #users: PeerClient;

  constructor(users: PeerClient) {
    this.#users = users;
  }

  /** Deleted users are left out. */
  async byIds(ids: readonly number[], origin: CallOrigin): Promise<Map<number, User>> {
    const userIds = [...new Set(ids)];
    const users = userIds.length > 0 ? await this.#users.call(peerEndpoints.usersByIds, { userIds }, origin) : [];
    return new Map(users.map((user) => [user.id, user]));
  }

  async exists(userId: number, origin: CallOrigin): Promise<boolean> {
    const { exists } = await this.#users.call(peerEndpoints.userExists, { userId }, origin);
    return exists;
  }
}
