import type { User } from '@tybatis/contracts';
import {
  inTransaction,
  invalid,
  notFound,
  requirePrivileges,
  requireVisible,
  textKey,
  uniqueKey,
  type Caller,
} from '@tybatis/service-kit';
import type { ActivityLog } from '../activity/activity-log.js';
import type { UsersDatabase } from '../database.js';
import type { PasswordHasher } from '../passwords/password-hasher.js';
import type { RolesClient } from '../roles-client.js';
import type { TokenAge } from '../sessions/token-age.js';
import { reserveUserIds } from './user-ids.js';
import type { UserReader } from './user-reader.js';
import { explainEntries, type Entry } from './user-refusals.js';
import type { NewUser, UserChanges } from './user-schemas.js';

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
  readonly #tokenAge: TokenAge;

  constructor(
    db: UsersDatabase,
    reader: UserReader,
    hasher: PasswordHasher,
    roles: RolesClient,
    activity: ActivityLog,
    tokenAge: TokenAge,
  ) {
    this.#db = db;
    this.#reader = reader;
    this.#hasher = hasher;
    this.#roles = roles;
    this.#activity = activity;
    this.#tokenAge = tokenAge;
  }

  /** Creates all of the users or none, with the same few statements however many they are. */
  async create(entries: readonly Entry<NewUser>[], caller: Caller): Promise<User[]> {
    for (const { path, fields } of entries) requireVisible(fields.username, `${path}/username`);
    const hashes = await this.#hasher.hashAll(entries.map(({ fields }) => fields.password));
    const creation = inTransaction(this.#db, async () => {
      const firstId = await reserveUserIds(this.#db, entries.length);
      const users = entries.map(({ fields: user }, index) => ({
        id: firstId + index,
        username: user.username,
        usernameKey: uniqueKey(user.username),
        passwordHash: hashes[index] ?? '',
        ...profileColumns(user),
        address: user.address,
      }));
      await this.#db.insert('users.insertAll', { users, now: new Date() });
      const addresses = users.flatMap(({ id, address }) => (address ? [{ userId: id, ...address }] : []));
      if (addresses.length > 0) await this.#db.insert('addresses.insertAll', { addresses });
      const ids = users.map(({ id }) => id);
      await this.#activity.record('created', ids, caller.userId);
      return this.#reader.byIds(ids);
    });
    return explainEntries(this.#db, entries, creation);
  }

  async update(id: number, changes: UserChanges, caller: Caller): Promise<User> {
    const { username, password, address } = changes;
    const fields = Object.keys(changes).sort();
    if (fields.length === 0) return this.#reader.get(id);
    requireVisible(username, 'body/username');
    const [setsCredentials, isOwn] = [(username ?? password) !== undefined, id === caller.userId];
    if (setsCredentials && !isOwn) await this.#requireOutranked(id, caller);
    const columns = {
      username,
      usernameKey: username && uniqueKey(username),
      passwordHash: password && (await this.#hasher.hash(password)),
      ...profileColumns(changes),
    };
    // The caller's own row is checked as it is changed, so that a reset in the same moment is not undone either.
    const token = {
      tokenId: caller.tokenId,
      passwordVersion: setsCredentials && isOwn ? caller.passwordVersion : undefined,
    };
    const change = inTransaction(this.#db, async () => {
      if (setsCredentials && !isOwn) await this.#tokenAge.requireCurrent(caller);
      if ((await this.#db.update('users.update', { id, fields, ...columns, ...token, now: new Date() })) === 0) {
        if (setsCredentials) await this.#tokenAge.requireCurrent(caller);
        throw notFound('user', id);
      }
      if (address !== undefined) await this.#changeAddress(id, address);
      if (password !== undefined) await this.#db.delete('sessions.deleteOfUser', { userId: id });
      await this.#activity.record('updated', [id], caller.userId, fields);
      return this.#reader.get(id);
    });
    return explainEntries(this.#db, [{ path: 'body', fields: changes }], change);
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
