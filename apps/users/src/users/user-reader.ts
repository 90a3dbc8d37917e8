import type { User } from '@tybatis/contracts';
import { containsPattern, found, notFound, readPage, uniqueKeyPattern, type WorkQueue } from '@tybatis/service-kit';
import type { Page, PageRequest } from 'tybatis';
import type { UsersDatabase } from '../database.js';
import type { UsersSearchResult } from '../generated/statements.js';

export interface UserSearch {
  readonly q?: string;
  readonly groupId?: number;
  readonly ids?: number[];
  readonly sort?: string;
}

export class UserReader {
  readonly #db: UsersDatabase;
  readonly #lists: WorkQueue;

  constructor(db: UsersDatabase, lists: WorkQueue) {
    this.#db = db;
    this.#lists = lists;
  }

  search({ q, groupId, ids, sort = 'id' }: UserSearch, page: PageRequest): Promise<Page<User>> {
    const patterns = { pattern: containsPattern(q), usernamePattern: uniqueKeyPattern(q) };
    const search = { ...patterns, groupId, ids, order: sort.replace('-', ''), isReversed: sort.startsWith('-') };
    const countAfter = ({ id, usernameKey, createdAt }: UsersSearchResult): Promise<number | null> =>
      this.#db.selectOne('users.countAfter', { ...search, id, usernameKey, createdAt });
    return this.#lists.run(() =>
      readPage(
        {
          rows: (slice) => this.#db.selectList('users.search', { ...search, ...slice }),
          count: () => this.#db.selectOne('users.count', search),
          countAfter: q === undefined ? undefined : countAfter,
        },
        page,
      ),
    );
  }

  /** For another service's include, which may ask for thousands. */
  included(ids: number[]): Promise<User[]> {
    return this.#lists.run(() => this.byIds(ids));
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
