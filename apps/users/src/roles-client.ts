import { peerEndpoints, type CallOrigin } from '@tybatis/contracts';
import type { Peer, TokenSigner } from '@tybatis/service-kit';

/** What this service asks of the roles service on its own authority. */
export class RolesClient {
  readonly #roles: Peer;
  readonly #signer: TokenSigner;

  constructor(roles: Peer, signer: TokenSigner) {
    this.#roles = roles;
    this.#signer = signer;
  }

  /** What each of the users holds now, in their order, which a token issued earlier may no longer reflect. */
  async privilegesOf(userIds: number[], requestId: string): Promise<string[][]> {
    const holders = await this.#roles.call(peerEndpoints.privilegesOfUsers, { userIds }, await this.#origin(requestId));
    return userIds.map((id) => holders.find(({ userId }) => userId === id)?.privileges ?? []);
  }

  /** Fails with 403 if a user holds more than the caller, and with 409 if no administrator would be left. */
  async retire(userIds: number[], callerId: number, requestId: string): Promise<void> {
    await this.#roles.call(peerEndpoints.retireUsers, { userIds, callerId }, await this.#origin(requestId));
  }

  async #origin(requestId: string): Promise<CallOrigin> {
    return { authorization: `Bearer ${await this.#signer.signForService()}`, requestId };
  }
}
