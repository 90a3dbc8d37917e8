import { Type, type Static, type TSchema } from 'typebox';
import { Id, strictObject } from './fields.js';
import { maxIncludedRows, maxPageSize } from './lists.js';
import { Order, Role, User } from './resources.js';

/**
 * A call between services. Each is a POST, since a list of ids can outgrow a URL. It must be safe to repeat, because it
 * is sent again when it meets a closed connection.
 */
export interface PeerEndpoint<Body extends TSchema = TSchema, Answer extends TSchema = TSchema> {
  readonly path: string;
  readonly schema: { readonly hide: true; readonly body: Body; readonly response: { readonly 200: Answer } };
}

/** On whose authority a call is made, and for which request. */
export interface CallOrigin {
  readonly authorization: string;
  readonly requestId: string;
}

/** What makes the calls to one service. The kit's `Peer` is one. */
export interface PeerClient {
  call<Body extends TSchema, Answer extends TSchema>(
    endpoint: PeerEndpoint<Body, Answer>,
    body: Static<Body>,
    origin: CallOrigin,
  ): Promise<Static<Answer>>;
}

function endpoint<Body extends TSchema, Answer extends TSchema>(
  name: string,
  body: Body,
  answer: Answer,
): PeerEndpoint<Body, Answer> {
  return { path: `/internal/${name}`, schema: { hide: true, body, response: { 200: answer } } };
}

const userIds = Type.Array(Id, { minItems: 1, maxItems: maxIncludedRows });
const ForUsers = strictObject({ userIds });
const ForPageOfUsers = strictObject({ userIds: Type.Array(Id, { minItems: 1, maxItems: maxPageSize }) });

export const peerEndpoints = {
  usersByIds: endpoint('users-by-ids', ForUsers, Type.Array(User)),
  /** False for a user who is being deleted. It refuses a token from before its user's password was changed. */
  userExists: endpoint('user-exists', strictObject({ userId: Id }), Type.Object({ exists: Type.Boolean() })),
  ordersOfUsers: endpoint(
    'orders-of-users',
    ForPageOfUsers,
    Type.Array(Type.Object({ userId: Id, orderCount: Type.Integer(), orders: Type.Array(Order) })),
  ),
  rolesOfUsers: endpoint(
    'roles-of-users',
    ForPageOfUsers,
    Type.Array(Type.Object({ userId: Id, roles: Type.Array(Role) })),
  ),
  privilegesOfUsers: endpoint(
    'privileges-of-users',
    ForUsers,
    Type.Array(Type.Object({ userId: Id, privileges: Type.Array(Type.String()) })),
  ),
  /** Takes every role from users who are being deleted. Once it has succeeded, a repeat does too. */
  retireUsers: endpoint('retire-users', strictObject({ userIds, callerId: Id }), Type.Object({})),
};
