import type { Role, UserDirectory } from '@tybatis/contracts';
import {
  explainRefusal,
  found,
  Problem,
  requireVisible,
  uniqueKey,
  uniqueKeyPattern,
  type Caller,
  type WorkQueue,
} from '@tybatis/service-kit';
import type { MapperOf, Page, PageRequest } from 'tybatis';
import type { ChangeGuard } from '../change-guard.js';
import type { RolesDatabase } from '../database.js';
import type { RolesOfUsersResult, Statements } from '../generated/statements.js';
import { roleMapper } from './role-mapper.js';

export interface NewRole {
  readonly name: string;
  readonly description?: string | null;
  readonly privileges: readonly string[];
}

export interface RoleSearch {
  readonly q?: string;
  readonly userId?: number;
  readonly sort?: string;
}

const nameTaken = { DUPLICATE_KEY: () => new Problem(409, 'Another role has this name') };

export class RoleService {
  readonly #mapper: MapperOf<typeof roleMapper, Statements>;
  readonly #guard: ChangeGuard;
  readonly #users: UserDirectory;
  readonly #lists: WorkQueue;

  constructor(db: RolesDatabase, guard: ChangeGuard, users: UserDirectory, lists: WorkQueue) {
    this.#mapper = db.getMapper(roleMapper);
    this.#guard = guard;
    this.#users = users;
    this.#lists = lists;
  }

  search({ q, userId, sort }: RoleSearch, page: PageRequest): Promise<Page<Role>> {
    return this.#lists.run(() => this.#mapper.search({ pattern: uniqueKeyPattern(q), userId, sort }, page));
  }

  ofUsers(userIds: number[]): Promise<RolesOfUsersResult[]> {
    return this.#lists.run(() => this.#mapper.ofUsers({ userIds }));
  }

  async get(id: number): Promise<Role> {
    return found(await this.#mapper.byId({ id }), 'role', id);
  }

  /** Past the cache, for the decisions of a guarded change. */
  async getCurrent(id: number): Promise<Role> {
    return found(await this.#mapper.currentById({ id }), 'role', id);
  }

  create({ name, description = null, privileges }: NewRole, caller: Caller): Promise<Role> {
    requireVisible(name, 'body/name');
    return this.#guard.run(caller, 'roles:write', async (demand) => {
      demand(privileges);
      const role = { id: 0, name, nameKey: uniqueKey(name), description };
      await explainRefusal(this.#mapper.insert(role), nameTaken);
      await this.#addPrivileges(role.id, privileges);
      return this.getCurrent(role.id);
    });
  }

  async update(id: number, changes: Partial<NewRole>, caller: Caller): Promise<Role> {
    requireVisible(changes.name, 'body/name');
    if (changes.privileges) await this.#refuseOutdatedToken(caller);
    return this.#guard.run(caller, 'roles:write', async (demand) => {
      const current = await this.getCurrent(id);
      const { name, description, privileges } = { ...current, ...changes };
      demand([...current.privileges, ...privileges]);
      await explainRefusal(this.#mapper.update({ id, name, nameKey: uniqueKey(name), description }), nameTaken);
      if (changes.privileges) {
        await this.#mapper.deletePrivileges({ id });
        await this.#addPrivileges(id, privileges);
      }
      return this.getCurrent(id);
    });
  }

  delete(id: number, caller: Caller): Promise<void> {
    return this.#guard.run(caller, 'roles:write', async (demand) => {
      demand((await this.getCurrent(id)).privileges);
      await this.#mapper.delete({ id });
    });
  }

  /** Widening a role grants privileges, and only users knows of a password's reset. Its absence stops no change. */
  async #refuseOutdatedToken(caller: Caller): Promise<void> {
    try {
      await this.#users.exists(caller.userId, caller);
    } catch (error) {
      if (!(error instanceof Problem && error.status === 503)) throw error;
    }
  }

  async #addPrivileges(id: number, privileges: readonly string[]): Promise<void> {
    if (privileges.length > 0) await this.#mapper.insertPrivileges({ id, privileges: [...new Set(privileges)] });
  }
}
