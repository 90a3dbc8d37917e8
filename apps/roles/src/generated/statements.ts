// Written by `tybatis types` from the mappers and the schema. Do not edit it.

type NoParameters = Record<string, never> | null | undefined;

export interface Statements {
  'grants.changeCount': { kind: 'select'; params: GrantsChangeCountParams; result: GrantsChangeCountResult };
  'grants.delete': { kind: 'delete'; params: GrantsDeleteParams; result: number };
  'grants.deleteOfUsers': { kind: 'delete'; params: GrantsDeleteOfUsersParams; result: number };
  'grants.holdersOf': { kind: 'select'; params: GrantsHoldersOfParams; result: GrantsHoldersOfResult };
  'grants.holdersOfAll': { kind: 'select'; params: GrantsHoldersOfAllParams; result: GrantsHoldersOfAllResult };
  'grants.insertIfAbsent': { kind: 'insert'; params: GrantsInsertIfAbsentParams; result: number };
  'grants.privilegesInUse': { kind: 'select'; params: GrantsPrivilegesInUseParams; result: GrantsPrivilegesInUseResult };
  'grants.privilegesOf': { kind: 'select'; params: GrantsPrivilegesOfParams; result: GrantsPrivilegesOfResult };
  'grants.rolesWithAll': { kind: 'select'; params: GrantsRolesWithAllParams; result: GrantsRolesWithAllResult };
  'grants.takeTurn': { kind: 'update'; params: GrantsTakeTurnParams; result: number };
  'rekeying.after': { kind: 'select'; params: RekeyingAfterParams; result: RekeyingAfterResult };
  'rekeying.setKey': { kind: 'update'; params: RekeyingSetKeyParams; result: number };
  'rekeying.settle': { kind: 'delete'; params: RekeyingSettleParams; result: number };
  'retirements.deleteById': { kind: 'delete'; params: RetirementsDeleteByIdParams; result: number };
  'retirements.selectById': { kind: 'select'; params: RetirementsSelectByIdParams; result: RetirementsSelectByIdResult };
  'retirements.selectByIds': { kind: 'select'; params: RetirementsSelectByIdsParams; result: RetirementsSelectByIdsResult };
  'retirements.upsert': { kind: 'insert'; params: RetirementsUpsertParams; result: number };
  'roles.byId': { kind: 'select'; params: RolesByIdParams; result: RolesByIdResult };
  'roles.currentById': { kind: 'select'; params: RolesCurrentByIdParams; result: RolesCurrentByIdResult };
  'roles.delete': { kind: 'delete'; params: RolesDeleteParams; result: number };
  'roles.deletePrivileges': { kind: 'delete'; params: RolesDeletePrivilegesParams; result: number };
  'roles.insert': { kind: 'insert'; params: RolesInsertParams; result: number };
  'roles.insertPrivileges': { kind: 'insert'; params: RolesInsertPrivilegesParams; result: number };
  'roles.ofUsers': { kind: 'select'; params: RolesOfUsersParams; result: RolesOfUsersResult };
  'roles.privilegesOf': { kind: 'select'; params: RolesPrivilegesOfParams; result: RolesPrivilegesOfResult };
  'roles.search': { kind: 'select'; params: RolesSearchParams; result: RolesSearchResult };
  'roles.update': { kind: 'update'; params: RolesUpdateParams; result: number };
}

export type GrantsChangeCountParams = NoParameters;

export type GrantsChangeCountResult = number;

export type GrantsDeleteParams = {
  roleId: number;
  userId: number;
};

export type GrantsDeleteOfUsersParams = {
  userIds: readonly number[];
};

export type GrantsHoldersOfParams = {
  roleIds: readonly number[];
  limit: number;
};

export type GrantsHoldersOfResult = {
  roleId: number;
  userCount: number;
  userIds: number[];
};

export type GrantsHoldersOfAllParams = {
  privileges: readonly string[];
  count: number;
  limit?: number | null;
};

export type GrantsHoldersOfAllResult = number;

export type GrantsInsertIfAbsentParams = {
  userId: number;
  roleId: number;
};

export type GrantsPrivilegesInUseParams = NoParameters;

export type GrantsPrivilegesInUseResult = string;

export type GrantsPrivilegesOfParams = {
  userIds: readonly number[];
};

export type GrantsPrivilegesOfResult = {
  userId: number;
  privileges: string[];
};

export type GrantsRolesWithAllParams = {
  privileges: readonly string[];
  count: number;
};

export type GrantsRolesWithAllResult = number;

export type GrantsTakeTurnParams = NoParameters;

export type RekeyingAfterParams = {
  id: number;
} | number;

export type RekeyingAfterResult = {
  id: number;
  name: string;
};

export type RekeyingSetKeyParams = {
  key: Uint8Array | string;
  id: number;
  name: string;
};

export type RekeyingSettleParams = {
  ids: readonly number[];
};

export type RetirementsDeleteByIdParams = unknown;

export type RetirementsSelectByIdParams = unknown;

export type RetirementsSelectByIdResult = {
  userId: number;
  change: number;
};

export type RetirementsSelectByIdsParams = unknown;

export type RetirementsSelectByIdsResult = {
  userId: number;
  change: number;
};

export type RetirementsUpsertParams = unknown;

export type RolesByIdParams = {
  id: number;
} | number;

export type RolesByIdResult = {
  privileges: string[];
  id: number;
  name: string;
  description: string | null;
};

export type RolesCurrentByIdParams = {
  id: number;
} | number;

export type RolesCurrentByIdResult = {
  privileges: string[];
  id: number;
  name: string;
  description: string | null;
};

export type RolesDeleteParams = {
  id: number;
} | number;

export type RolesDeletePrivilegesParams = {
  id: number;
} | number;

export type RolesInsertParams = {
  name: string;
  nameKey: Uint8Array | string;
  description?: string | null;
  id?: number;
};

export type RolesInsertPrivilegesParams = {
  id: number;
  privileges: readonly string[];
};

export type RolesOfUsersParams = {
  userIds: readonly number[];
};

export type RolesOfUsersResult = {
  userId: number;
  roles: {
    privileges: string[];
    id: number;
    name: string;
    description: string | null;
  }[];
};

export type RolesPrivilegesOfParams = {
  roleId: number;
} | number;

export type RolesPrivilegesOfResult = string;

export type RolesSearchParams = {
  userId?: number | null;
  pattern?: string | null;
  sort?: string;
} | undefined;

export type RolesSearchResult = {
  privileges: RolesPrivilegesOfResult[];
  id: number;
  name: string;
  description: string | null;
};

export type RolesUpdateParams = {
  name: string;
  nameKey: Uint8Array | string;
  description: string | null;
  id: number;
};
