import { includeLimit } from '@tybatis/contracts';
import {
  explainRefusal,
  found,
  notFound,
  Problem,
  requireVisible,
  uniqueKey,
  uniqueKeyPattern,
  type WorkQueue,
} from '@tybatis/service-kit';
import type { Page, PageRequest } from 'tybatis';
import type { UsersDatabase } from '../database.js';
import type { GroupsByIdResult, UsersOfGroupsResult } from '../generated/statements.js';

export type Group = GroupsByIdResult;
export type GroupMembers = Omit<UsersOfGroupsResult, 'groupId'>;

const nameTaken = { DUPLICATE_KEY: () => new Problem(409, 'Another group has this name') };

export class GroupService {
  readonly #db: UsersDatabase;
  readonly #lists: WorkQueue;

  constructor(db: UsersDatabase, lists: WorkQueue) {
    this.#db = db;
    this.#lists = lists;
  }

  search({ q, sort }: { readonly q?: string; readonly sort?: string }, page: PageRequest): Promise<Page<Group>> {
    return this.#lists.run(() => this.#db.selectPage('groups.search', { pattern: uniqueKeyPattern(q), sort }, page));
  }

  async get(id: number): Promise<Group> {
    return found(await this.#db.selectOne('groups.byId', { id }), 'group', id);
  }

  async membersOf(groups: readonly Group[]): Promise<(group: Group) => GroupMembers> {
    const params = { groupIds: groups.map(({ id }) => id), limit: includeLimit(groups.length) };
    const members = await this.#lists.run(() => this.#db.selectMap('users.ofGroups', params, 'groupId'));
    return ({ id }) => ({ users: members.get(id)?.users ?? [], userCount: members.get(id)?.userCount ?? 0 });
  }

  async create(name: string): Promise<Group> {
    requireVisible(name, 'body/name');
    const group = { id: 0, name, nameKey: uniqueKey(name) };
    await explainRefusal(this.#db.insert('groups.insert', group), nameTaken);
    return { id: group.id, name };
  }

  async rename(id: number, name: string): Promise<Group> {
    requireVisible(name, 'body/name');
    const rename = this.#db.update('groups.rename', { id, name, nameKey: uniqueKey(name) });
    if ((await explainRefusal(rename, nameTaken)) === 0) throw notFound('group', id);
    return { id, name };
  }

  async delete(id: number): Promise<void> {
    const deleted = await explainRefusal(this.#db.delete('groups.delete', { id }), {
      FOREIGN_KEY_VIOLATION: () => new Problem(409, 'The group still has users'),
    });
    if (deleted === 0) throw notFound('group', id);
  }
}
