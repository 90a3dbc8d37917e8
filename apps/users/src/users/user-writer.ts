import type { User } from '@tybatis/contracts';
import {
  explainRefusal,
  inTransaction,
  invalid,
  notFound,
  Problem,
  requirePrivileges,
  textKey,
  type Caller,
} from '@tybatis/service-kit';
import type { ActivityLog } from '../activity/activity-log.js';
import type { UsersDatabase } from '../database.js';
import type { PasswordHasher } from '../passwords/password-hasher.js';
import type { RolesClient } from '../roles-client.js';
import type { UserReader } from './user-reader.js';
import type { NewUser, UserChanges } from './user-schemas.js';

const refusals = {
  DUPLICATE_KEY: () => new Problem(409, 'The username is taken'),
  FOREIGN_KEY_VIOLATION: () => new Problem(422, 'groupId names no group'),
};

function profileColumns({
  email = null,
  nickname = null,
  birthday = null,
  groupId = null,
}: UserChanges): ProfileColumns {
  return {
    email,
    emailKey: email && textKey(email),
    nickname,
    nicknameKey: nickname && textKey(nickname),
    birthday,
    groupId,
  };
}

type ProfileColumns = Record<'email' | 'emailKey' | 'nickname' | 'nicknameKey' | 'birthday', string | null> & {
  groupId: number | null;
};

export class UserWriter {
  readonly #db: UsersDatabase;
  readonly #reader: UserReader;
  readonly #hasher: PasswordHasher;
  readonly #roles: RolesClient;
  readonly #activity: ActivityLog;

  constructor(
    db: UsersDatabase,
    reader: UserReader,
    hasher: PasswordHasher,
    roles: RolesClient,
    activity: ActivityLog,
  ) {
    this.#db = db;
    this.#reader = reader;
    this.#hasher = hasher;
    this.#roles = roles;
    this.#activity = activity;
  }

  /** Creates all of the users or none, with the same few statements however many they are. */
  async create(newUsers: readonly NewUser[], caller: Caller): Promise<User[]> {
    const hashes = await this.#hasher.hashAll(newUsers.map(({ password }) => password));
    return inTransaction(this.#db, async () => {
      const users = newUsers.map((user, index) => ({
        id: 0,
        username: user.username,
        usernameKey: textKey(user.username),
        passwordHash: hashes[index] ?? '',
        ...profileColumns(user),
        address: user.address,
      }));
      await explainRefusal(this.#db.insert('users.insertAll', { users, now: new Date() }), refusals);
      const addresses = users.flatMap(({ id, address }) => (address ? [{ userId: id, ...address }] : []));
      if (addresses.length > 0) await this.#db.insert('addresses.insertAll', { addresses });
      const ids = users.map(({ id }) => id);
      await this.#activity.record('created', ids, caller.userId);
      return this.#reader.byIds(ids);
    });
  }

  async update(id: number, changes: UserChanges, caller: Caller): Promise<User> {
    const { username, password, address } = changes;
    const fields = Object.keys(changes).sort();
    if (fields.length === 0) return this.#reader.get(id);
    if (id !== caller.userId && (username ?? password) !== undefined) await this.#requireOutranked(id, caller);
    const passwordHash = password && (await this.#hasher.hash(password));
    const columns = { username, usernameKey: username && textKey(username), passwordHash, ...profileColumns(changes) };
    return inTransaction(this.#db, async () => {
      const update = this.#db.update('users.update', { id, fields, ...columns, now: new Date() });
      if ((await explainRefusal(update, refusals)) === 0) throw notFound('user', id);
      if (address !== undefined) await this.#changeAddress(id, address);
      if (password !== undefined) await this.#db.delete('sessions.deleteOfUser', { userId: id });
      await this.#activity.record('updated', [id], caller.userId, fields);
      return this.#reader.get(id);
    });
  }

  /**
   * The roles go first, because only the roles service can tell whether an administrator would be left. If the
   * second step fails, the users remain with no roles, and the request can be repeated.
   */
  async delete(userIds: readonly number[], caller: Caller): Promise<void> {
    const ids = [...new Set(userIds)];
    await this.#reader.requireAll(ids);
    await this.#roles.retire(ids, caller);
    await inTransaction(this.#db, async () => {
      const deleted = await this.#db.delete('users.deleteAll', { ids });
      if (deleted === 0) throw new Problem(404, 'Another request has deleted the user');
      await this.#activity.record('deleted', ids, caller.userId);
    });
  }

  /** Whoever sets a user's credentials can act as that user, or lock them out. */
  async #requireOutranked(id: number, { userId, requestId }: Caller): Promise<void> {
    const [held, theirs = []] = await this.#roles.privilegesOf([userId, id], requestId);
    requirePrivileges(new Set(held), ['users:write', ...theirs], "Changing this user's username or password");
  }

  async #changeAddress(userId: number, address: { street?: string; city?: string } | null): Promise<void> {
    if (address === null) {
      await this.#db.delete('addresses.delete', { userId });
      return;
    }
    const { street = null, city = null } = address;
    if ((await this.#db.update('addresses.update', { userId, street, city })) > 0) return;
    if (street === null || city === null)
      throw invalid('body/address', 'needs street and city, as the user has none yet');
    await this.#db.insert('addresses.insertAll', { addresses: [{ userId, street, city }] });
  }
}
