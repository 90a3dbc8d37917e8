// Written by `tybatis types` from the mappers and the schema. Do not edit it.

type NoParameters = Record<string, never> | null | undefined;

export interface Statements {
  'activity.count': { kind: 'select'; params: ActivityCountParams; result: ActivityCountResult };
  'activity.insertAll': { kind: 'insert'; params: ActivityInsertAllParams; result: number };
  'activity.ofUser': { kind: 'select'; params: ActivityOfUserParams; result: ActivityOfUserResult };
  'addresses.delete': { kind: 'delete'; params: AddressesDeleteParams; result: number };
  'addresses.insertAll': { kind: 'insert'; params: AddressesInsertAllParams; result: number };
  'addresses.ofUser': { kind: 'select'; params: AddressesOfUserParams; result: AddressesOfUserResult };
  'addresses.update': { kind: 'update'; params: AddressesUpdateParams; result: number };
  'deletions.begin': { kind: 'insert'; params: DeletionsBeginParams; result: number };
  'deletions.end': { kind: 'delete'; params: DeletionsEndParams; result: number };
  'deletions.pending': { kind: 'select'; params: DeletionsPendingParams; result: DeletionsPendingResult };
  'firstStart.count': { kind: 'select'; params: FirstStartCountParams; result: FirstStartCountResult };
  'firstStart.insertAdmin': { kind: 'insert'; params: FirstStartInsertAdminParams; result: number };
  'firstStart.mark': { kind: 'insert'; params: FirstStartMarkParams; result: number };
  'groups.byId': { kind: 'select'; params: GroupsByIdParams; result: GroupsByIdResult };
  'groups.delete': { kind: 'delete'; params: GroupsDeleteParams; result: number };
  'groups.existingIds': { kind: 'select'; params: GroupsExistingIdsParams; result: GroupsExistingIdsResult };
  'groups.insert': { kind: 'insert'; params: GroupsInsertParams; result: number };
  'groups.ofUser': { kind: 'select'; params: GroupsOfUserParams; result: GroupsOfUserResult };
  'groups.rename': { kind: 'update'; params: GroupsRenameParams; result: number };
  'groups.search': { kind: 'select'; params: GroupsSearchParams; result: GroupsSearchResult };
  'ids.last': { kind: 'select'; params: IdsLastParams; result: IdsLastResult };
  'ids.reserve': { kind: 'update'; params: IdsReserveParams; result: number };
  'rekeying.groupsAfter': { kind: 'select'; params: RekeyingGroupsAfterParams; result: RekeyingGroupsAfterResult };
  'rekeying.setGroupKey': { kind: 'update'; params: RekeyingSetGroupKeyParams; result: number };
  'rekeying.setUserKey': { kind: 'update'; params: RekeyingSetUserKeyParams; result: number };
  'rekeying.settleGroups': { kind: 'delete'; params: RekeyingSettleGroupsParams; result: number };
  'rekeying.settleUsers': { kind: 'delete'; params: RekeyingSettleUsersParams; result: number };
  'rekeying.usersAfter': { kind: 'select'; params: RekeyingUsersAfterParams; result: RekeyingUsersAfterResult };
  'sessions.byToken': { kind: 'select'; params: SessionsByTokenParams; result: SessionsByTokenResult };
  'sessions.credentials': { kind: 'select'; params: SessionsCredentialsParams; result: SessionsCredentialsResult };
  'sessions.delete': { kind: 'delete'; params: SessionsDeleteParams; result: number };
  'sessions.deleteOfUser': { kind: 'delete'; params: SessionsDeleteOfUserParams; result: number };
  'sessions.insert': { kind: 'insert'; params: SessionsInsertParams; result: number };
  'sessions.insertToken': { kind: 'insert'; params: SessionsInsertTokenParams; result: number };
  'sessions.markSignIn': { kind: 'update'; params: SessionsMarkSignInParams; result: number };
  'sessions.passwordOf': { kind: 'select'; params: SessionsPasswordOfParams; result: SessionsPasswordOfResult };
  'sessions.spendToken': { kind: 'update'; params: SessionsSpendTokenParams; result: number };
  'users.byIds': { kind: 'select'; params: UsersByIdsParams; result: UsersByIdsResult };
  'users.count': { kind: 'select'; params: UsersCountParams; result: UsersCountResult };
  'users.countAfter': { kind: 'select'; params: UsersCountAfterParams; result: UsersCountAfterResult };
  'users.deleteAll': { kind: 'delete'; params: UsersDeleteAllParams; result: number };
  'users.existingIds': { kind: 'select'; params: UsersExistingIdsParams; result: UsersExistingIdsResult };
  'users.idUnlessBeingDeleted': { kind: 'select'; params: UsersIdUnlessBeingDeletedParams; result: UsersIdUnlessBeingDeletedResult };
  'users.insertAll': { kind: 'insert'; params: UsersInsertAllParams; result: number };
  'users.namesWithKeys': { kind: 'select'; params: UsersNamesWithKeysParams; result: UsersNamesWithKeysResult };
  'users.ofGroups': { kind: 'select'; params: UsersOfGroupsParams; result: UsersOfGroupsResult };
  'users.search': { kind: 'select'; params: UsersSearchParams; result: UsersSearchResult };
  'users.update': { kind: 'update'; params: UsersUpdateParams; result: number };
}

export type ActivityCountParams = {
  userId: number;
} | number;

export type ActivityCountResult = number;

export type ActivityInsertAllParams = {
  userIds: readonly number[];
  actorId: number;
  action: string;
  fields: string;
  now: Date | string;
};

export type ActivityOfUserParams = {
  userId: number;
  limit: number;
  offset: number;
  sort?: string;
};

export type ActivityOfUserResult = {
  id: number;
  userId: number;
  actorId: number;
  action: string;
  fields: string;
  createdAt: Date;
};

export type AddressesDeleteParams = {
  userId: number;
} | number;

export type AddressesInsertAllParams = {
  addresses: readonly {
    userId: number;
    street: string;
    city: string;
  }[];
};

export type AddressesOfUserParams = {
  userId: number;
} | number;

export type AddressesOfUserResult = {
  street: string;
  city: string;
};

export type AddressesUpdateParams = {
  street?: string | null;
  city?: string | null;
  userId: number;
};

export type DeletionsBeginParams = {
  userIds: readonly number[];
  id: string;
  callerId: number;
};

export type DeletionsEndParams = {
  id: string;
} | string;

export type DeletionsPendingParams = NoParameters;

export type DeletionsPendingResult = {
  id: string;
  callerId: number;
  userIds: number[];
};

export type FirstStartCountParams = NoParameters;

export type FirstStartCountResult = number;

export type FirstStartInsertAdminParams = {
  id?: number | null;
  passwordHash: string;
  now: Date | string;
};

export type FirstStartMarkParams = {
  now: Date | string;
} | Date | string;

export type GroupsByIdParams = {
  id: number;
} | number;

export type GroupsByIdResult = {
  id: number;
  name: string;
};

export type GroupsDeleteParams = {
  id: number;
} | number;

export type GroupsExistingIdsParams = {
  ids: readonly number[];
};

export type GroupsExistingIdsResult = number;

export type GroupsInsertParams = {
  name: string;
  nameKey: Uint8Array | string;
  id?: number;
};

export type GroupsOfUserParams = {
  groupId: number;
} | number;

export type GroupsOfUserResult = {
  id: number;
  name: string;
};

export type GroupsRenameParams = {
  name: string;
  nameKey: Uint8Array | string;
  id: number;
};

export type GroupsSearchParams = {
  pattern?: string | null;
  sort?: string;
} | undefined;

export type GroupsSearchResult = {
  id: number;
  name: string;
};

export type IdsLastParams = NoParameters;

export type IdsLastResult = number;

export type IdsReserveParams = {
  count: number;
  least: number | null;
};

export type RekeyingGroupsAfterParams = {
  id: number;
} | number;

export type RekeyingGroupsAfterResult = {
  id: number;
  name: string;
};

export type RekeyingSetGroupKeyParams = {
  key: Uint8Array | string;
  id: number;
  name: string;
};

export type RekeyingSetUserKeyParams = {
  key: Uint8Array | string;
  id: number;
  name: string;
};

export type RekeyingSettleGroupsParams = {
  ids: readonly number[];
};

export type RekeyingSettleUsersParams = {
  ids: readonly number[];
};

export type RekeyingUsersAfterParams = {
  id: number;
} | number;

export type RekeyingUsersAfterResult = {
  id: number;
  name: string;
};

export type SessionsByTokenParams = {
  tokenHash: Uint8Array | string;
  now: Date | string;
};

export type SessionsByTokenResult = {
  id: number;
  userId: number;
  spentAt: Date | null;
  passwordVersion: number;
};

export type SessionsCredentialsParams = {
  usernameKey: Uint8Array | string;
  oldKey: Uint8Array | string;
};

export type SessionsCredentialsResult = {
  userId: number;
  passwordHash: string;
  passwordVersion: number;
};

export type SessionsDeleteParams = {
  id: number;
} | number;

export type SessionsDeleteOfUserParams = {
  userId: number;
  expiredBy?: Date | string | null;
};

export type SessionsInsertParams = {
  userId: number;
  expiresAt: Date | string;
  id?: number;
};

export type SessionsInsertTokenParams = {
  tokenHash: Uint8Array | string;
  sessionId: number;
};

export type SessionsMarkSignInParams = {
  now: Date | string | null;
  strongerHash?: string | null;
  userId: number;
  passwordVersion: number;
};

export type SessionsPasswordOfParams = {
  userId: number;
} | number;

export type SessionsPasswordOfResult = {
  passwordVersion: number;
  passwordChangedWith: string | null;
};

export type SessionsSpendTokenParams = {
  now: Date | string | null;
  tokenHash: Uint8Array | string;
};

export type UsersByIdsParams = {
  ids: readonly number[];
};

export type UsersByIdsResult = {
  group: {
    id: number;
    name: string;
  } | null;
  address: {
    street: string;
    city: string;
  } | null;
  id: number;
  username: string;
  email: string | null;
  nickname: string | null;
  birthday: string | null;
  groupId: number | null;
  createdAt: Date;
};

export type UsersCountParams = {
  ids?: readonly number[] | null;
  groupId?: number | null;
  usernamePattern?: string;
  pattern?: string | null;
  order?: string;
} | undefined;

export type UsersCountResult = number;

export type UsersCountAfterParams = {
  usernameKey?: Uint8Array | string;
  createdAt?: Date | string;
  id?: number;
  ids?: readonly number[] | null;
  groupId?: number | null;
  usernamePattern?: string;
  pattern?: string | null;
  order?: string;
  isReversed?: boolean;
} | undefined;

export type UsersCountAfterResult = number;

export type UsersDeleteAllParams = {
  ids: readonly number[];
};

export type UsersExistingIdsParams = {
  ids: readonly number[];
};

export type UsersExistingIdsResult = number;

export type UsersIdUnlessBeingDeletedParams = {
  id: number;
} | number;

export type UsersIdUnlessBeingDeletedResult = number;

export type UsersInsertAllParams = {
  users: readonly {
    id?: number | null;
    username: string;
    usernameKey: Uint8Array | string;
    passwordHash: string;
    email?: string | null;
    emailKey?: Uint8Array | string | null;
    nickname?: string | null;
    nicknameKey?: Uint8Array | string | null;
    birthday?: string | Date | null;
    groupId?: number | null;
  }[];
  now: Date | string;
};

export type UsersNamesWithKeysParams = {
  keys: readonly (Uint8Array | string)[];
};

export type UsersNamesWithKeysResult = string;

export type UsersOfGroupsParams = {
  groupIds: readonly number[];
  limit: number;
};

export type UsersOfGroupsResult = {
  groupId: number | null;
  userCount: number;
  users: {
    group: {
      id: number;
      name: string;
    } | null;
    address: {
      street: string;
      city: string;
    } | null;
    id: number;
    username: string;
    email: string | null;
    nickname: string | null;
    birthday: string | null;
    groupId: number | null;
    createdAt: Date;
  }[];
};

export type UsersSearchParams = {
  ids?: readonly number[] | null;
  groupId?: number | null;
  usernamePattern?: string;
  pattern?: string | null;
  limit: number;
  offset: number;
  order?: string;
  isReversed?: boolean;
};

export type UsersSearchResult = {
  usernameKey: Buffer;
  group: GroupsOfUserResult | null;
  address: AddressesOfUserResult | null;
  id: number;
  username: string;
  email: string | null;
  nickname: string | null;
  birthday: string | null;
  groupId: number | null;
  createdAt: Date;
};

export type UsersUpdateParams = {
  now: Date | string;
  username?: string;
  usernameKey?: Uint8Array | string;
  passwordHash?: string;
  tokenId?: string | null;
  email?: string | null;
  emailKey?: Uint8Array | string | null;
  nickname?: string | null;
  nicknameKey?: Uint8Array | string | null;
  birthday?: string | Date | null;
  groupId?: number | null;
  id: number;
  passwordVersion?: number | null;
  fields?: readonly string[];
};
