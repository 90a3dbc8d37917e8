import type { Role } from '@tybatis/contracts';
import { containsPattern, explainRefusal, found, Problem, textKey, type Caller } from '@tybatis/service-kit';
import type { AnySessionFactory, MapperOf, Page, PageRequest } from 'tybatis';
import type { ChangeGuard } from '../change-guard.js';
import type { RolesOfUsersResult } from '../generated/statements.js';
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
  readonly #mapper: MapperOf<typeof roleMapper>;
  readonly #guard: ChangeGuard;

  constructor(db: AnySessionFactory, guard: ChangeGuard) {
    this.#mapper = db.getMapper(roleMapper);
    this.#guard = guard;
  }

  search({ q, userId, sort }: RoleSearch, page: PageRequest): Promise<Page<Role>> {
    return this.#mapper.search({ pattern: containsPattern(q), userId, sort }, page);
  }

  ofUsers(userIds: number[]): Promise<RolesOfUsersResult[]> {
    return this.#mapper.ofUsers({ userIds });
  }

  async get(id: number): Promise<Role> {
    return found(await this.#mapper.byId({ id }), 'role', id);
  }

  /** Past the cache, for the decisions of a guarded change. */
  async getCurrent(id: number): Promise<Role> {
    return found(await this.#mapper.currentById({ id }), 'role', id);
  }

  create({ name, description = null, privileges }: NewRole, caller: Caller): Promise<Role> {
    return this.#guard.run(caller, 'roles:write', async (demand) => {
      demand(privileges);
      const role = { id: 0, name, nameKey: textKey(name), description };
      await explainRefusal(this.#mapper.insert(role), nameTaken);
      await this.#addPrivileges(role.id, privileges);
      return this.getCurrent(role.id);
    });
  }

  update(id: number, changes: Partial<NewRole>, caller: Caller): Promise<Role> {
    return this.#guard.run(caller, 'roles:write', async (demand) => {
      const current = await this.getCurrent(id);
      const { name, description, privileges } = { ...current, ...changes };
      demand([...current.privileges, ...privileges]);
      await explainRefusal(this.#mapper.update({ id, name, nameKey: textKey(name), description }), nameTaken);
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

  async #addPrivileges(id: number, privileges: readonly string[]): Promise<void> {
    if (privileges.length > 0) await this.#mapper.insertPrivileges({ id, privileges: [...new Set(privileges)] });
  }
}
