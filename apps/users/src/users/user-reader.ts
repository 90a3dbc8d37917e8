import type { User } from '@tybatis/contracts';
import { containsPattern, found, notFound, uniqueKeyPattern } from '@tybatis/service-kit';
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
    const patterns = { pattern: containsPattern(q), usernamePattern: uniqueKeyPattern(q) };
    return this.#db.selectPage('users.search', { ...patterns, groupId, ids, sort }, page);
  }

  byIds(ids: number[]): Promise<User[]> {
    return this.#db.selectList('users.byIds', { ids });
  }

  async get(id: number): Promise<User> {
    return found(await this.#db.selectOne('users.byIds', { ids: [id] }), 'user', id);
  }

  /** Whether the user exists and is not being deleted. */
  async isStaying(id: number): Promise<boolean> {
    return (await this.#db.selectOne('users.idUnlessBeingDeleted', { id }, { primary: true })) !== null;
  }

  /** Asks the primary, since a replica may not have a new user yet. */
  async requireAll(ids: number[]): Promise<void> {
    const existing = new Set(await this.#db.selectList('users.existingIds', { ids }, { primary: true }));
    const missing = ids.find((id) => !existing.has(id));
    if (missing !== undefined) throw notFound('user', missing);
  }
}
