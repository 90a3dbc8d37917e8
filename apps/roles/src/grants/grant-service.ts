import { includeLimit, type UserDirectory } from '@tybatis/contracts';
import { Problem, type Caller } from '@tybatis/service-kit';
import type { AnySessionFactory, MapperOf } from 'tybatis';
import type { ChangeGuard } from '../change-guard.js';
import type { GrantsHoldersOfResult, GrantsPrivilegesOfResult } from '../generated/statements.js';
import type { RoleService } from '../roles/role-service.js';
import { grantMapper } from './grant-mapper.js';

interface Grant {
  readonly roleId: number;
  readonly userId: number;
}

export class GrantService {
  readonly #mapper: MapperOf<typeof grantMapper>;
  readonly #guard: ChangeGuard;
  readonly #roles: RoleService;
  readonly #users: UserDirectory;

  constructor(db: AnySessionFactory, guard: ChangeGuard, roles: RoleService, users: UserDirectory) {
    this.#mapper = db.getMapper(grantMapper);
    this.#guard = guard;
    this.#roles = roles;
    this.#users = users;
  }

  holdersOf(roleIds: number[]): Promise<Map<number, GrantsHoldersOfResult>> {
    return this.#mapper.holdersOf({ roleIds, limit: includeLimit(roleIds.length) });
  }

  /** What goes into tokens: from the primary, never from a replica or the cache. */
  privilegesOf(userIds: number[]): Promise<GrantsPrivilegesOfResult[]> {
    return this.#mapper.privilegesOf({ userIds }, { primary: true });
  }

  async grant(grant: Grant, caller: Caller): Promise<void> {
    const { roleId, userId } = grant;
    // Before the turn is taken, so that a slow peer holds up no other change.
    if (!(await this.#users.exists(userId, caller))) throw new Problem(422, `There is no user ${userId}`);
    await this.#guard.run(caller, 'roles:write', async (demand) => {
      demand((await this.#roles.getCurrent(roleId)).privileges);
      if (await this.#mapper.countRetired({ userId })) throw new Problem(422, `User ${userId} is being deleted`);
      await this.#mapper.insertIfAbsent(grant);
    });
  }

  /** Revoking what was never granted succeeds, so that a retry does. */
  revoke(grant: Grant, caller: Caller): Promise<void> {
    return this.#guard.run(caller, 'roles:write', async (demand) => {
      demand((await this.#roles.getCurrent(grant.roleId)).privileges);
      await this.#mapper.delete(grant);
    });
  }

  retire(userIds: number[], callerId: number): Promise<void> {
    return this.#guard.run({ userId: callerId }, 'users:write', async (demand) => {
      demand((await this.privilegesOf(userIds)).flatMap(({ privileges }) => privileges));
      await this.#mapper.deleteOfUsers({ userIds });
      await this.#mapper.deleteRetired({ userIds });
      await this.#mapper.insertRetired({ userIds: [...new Set(userIds)] });
    });
  }
}
