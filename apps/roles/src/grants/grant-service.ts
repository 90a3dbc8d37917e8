import { includeLimit, type UserDirectory } from '@tybatis/contracts';
import { Problem, type Caller, type WorkQueue } from '@tybatis/service-kit';
import type { MapperOf } from 'tybatis';
import type { ChangeGuard } from '../change-guard.js';
import type { RolesDatabase } from '../database.js';
import type {
  GrantsDeleteParams as Grant,
  GrantsHoldersOfResult,
  GrantsPrivilegesOfResult,
  Statements,
} from '../generated/statements.js';
import type { RoleService } from '../roles/role-service.js';
import { grantMapper } from './grant-mapper.js';
import { retirementMapper } from './retirement-mapper.js';

export class GrantService {
  readonly #mapper: MapperOf<typeof grantMapper, Statements>;
  readonly #retirements: MapperOf<typeof retirementMapper>;
  readonly #guard: ChangeGuard;
  readonly #roles: RoleService;
  readonly #users: UserDirectory;
  readonly #lists: WorkQueue;

  constructor(db: RolesDatabase, guard: ChangeGuard, roles: RoleService, users: UserDirectory, lists: WorkQueue) {
    this.#mapper = db.getMapper(grantMapper);
    this.#retirements = db.getMapper(retirementMapper);
    this.#guard = guard;
    this.#roles = roles;
    this.#users = users;
    this.#lists = lists;
  }

  holdersOf(roleIds: number[]): Promise<Map<number, GrantsHoldersOfResult>> {
    return this.#lists.run(() => this.#mapper.holdersOf({ roleIds, limit: includeLimit(roleIds.length) }));
  }

  /** What goes into tokens: from the primary, never from a replica or the cache. */
  privilegesOf(userIds: number[]): Promise<GrantsPrivilegesOfResult[]> {
    return this.#mapper.privilegesOf({ userIds }, { primary: true });
  }

  async grant(grant: Grant, caller: Caller): Promise<void> {
    const { roleId, userId } = grant;
    const askedAfter = (await this.#mapper.changeCount(undefined, { primary: true })) ?? 0;
    // Before the turn is taken, so that a slow peer holds up no other change.
    if (!(await this.#users.exists(userId, caller))) throw new Problem(422, `There is no user ${userId}`);
    await this.#guard.run(caller, 'roles:write', async (demand) => {
      demand((await this.#roles.getCurrent(roleId)).privileges);
      const retirement = await this.#retirements.selectById(userId);
      if (retirement && retirement.change > askedAfter) throw new Problem(422, `User ${userId} is being deleted`);
      // A user who was retired earlier, and exists all the same, has come back from a backup.
      if (retirement) await this.#retirements.deleteById(userId);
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

  /** Takes every role from users who are being deleted. */
  async retire(ids: number[], callerId: number): Promise<void> {
    const userIds = [...new Set(ids)];
    try {
      await this.#guard.run({ userId: callerId }, 'users:write', async (demand) => {
        for (const { userId, privileges } of await this.privilegesOf(userIds))
          demand(privileges, `Deleting user ${userId}`);
        await this.#mapper.deleteOfUsers({ userIds });
        const change = (await this.#mapper.changeCount()) ?? 0;
        await this.#retirements.upsert(userIds.map((userId) => ({ userId, change })));
      });
    } catch (error) {
      // A repeat must succeed though the caller has lost their privileges since, as one who deletes themselves has.
      const retired = await this.#retirements.selectByIds(userIds, { primary: true });
      if (!(error instanceof Problem) || retired.length !== userIds.length) throw error;
    }
  }
}
