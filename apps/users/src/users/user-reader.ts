import type { User } from '@tybatis/contracts';
import { containsPattern, found, notFound } from '@tybatis/service-kit';
import type { Page, PageRequest } from 'tybatis';
import type { UsersDatabase } from '../database.js';

export interface UserSearch {
  readonly q?: string;
  readonly groupId?: number;
  readonly ids?: number[];
  readonly sort?: string;
}

export class UserReader {
  readonly #db: UsersDatabase;

  constructor(db: UsersDatabase) {
    this.#db = db;
  }

  search({ q, groupId, ids, sort }: UserSearch, page: PageRequest): Promise<Page<User>> {
    return this.#db.selectPage('users.search', { pattern: containsPattern(q), groupId, ids, sort }, page);
  }

  byIds(ids: number[]): Promise<User[]> {
    return this.#db.selectList('users.byIds', { ids });
  }

  async get(id: number): Promise<User> {
    return found(await this.#db.selectOne('users.byIds', { ids: [id] }), 'user', id);
  }

  /** Asks the primary, since a replica may not have a new user yet. */
  async missingAmong(ids: number[]): Promise<number[]> {
    const existing = new Set(await this.#db.selectList('users.existingIds', { ids }, { primary: true }));
    return ids.filter((id) => !existing.has(id));
  }

  async requireAll(ids: number[]): Promise<void> {
    const [missing] = await this.missingAmong(ids);
    if (missing !== undefined) throw notFound('user', missing);
  }
}
