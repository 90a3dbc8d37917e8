import { Problem, uniqueKey } from '@tybatis/service-kit';
import { TybatisError } from 'tybatis';
import type { UsersDatabase } from '../database.js';
import type { UserChanges } from './user-schemas.js';

/** What a request says of one user, and where it says so, such as `body/2`. */
export interface Entry<Fields = UserChanges> {
  readonly path: string;
  readonly fields: Fields;
}

interface Fault {
  readonly field: string;
  readonly message: string;
}

async function takenUsernames(db: UsersDatabase, entries: readonly Entry[]): Promise<Fault[]> {
  const keys = entries.map(({ fields }) => uniqueKey(fields.username ?? ''));
  const taken = new Set((await db.selectList('users.namesWithKeys', { keys }, { primary: true })).map(uniqueKey));
  return entries.flatMap((entry, index) => {
    const [field, key = ''] = [`${entry.path}/username`, keys[index]];
    if (taken.has(key)) return { field, message: 'is taken' };
    const first = entries[keys.indexOf(key)] ?? entry;
    return first === entry ? [] : { field, message: `is the same name as ${first.path}/username` };
  });
}

async function unknownGroups(db: UsersDatabase, entries: readonly Entry[]): Promise<Fault[]> {
  const ids = entries.flatMap(({ fields }) => fields.groupId ?? []);
  const known = new Set(await db.selectList('groups.existingIds', { ids }, { primary: true }));
  return entries
    .filter(({ fields: { groupId } }) => groupId && !known.has(groupId))
    .map(({ path }) => ({ field: `${path}/groupId`, message: 'names no group' }));
}

/** There are no faults when another request has removed the cause meanwhile. */
function refusal(status: number, errors: readonly Fault[], otherwise: string): Problem {
  const [first] = errors;
  const more = errors.length > 1 ? `, and ${errors.length - 1} more` : '';
  return first
    ? new Problem(status, `${first.field} ${first.message}${more}`, { errors })
    : new Problem(status, otherwise);
}

/** Turns a constraint that broke `transaction` into a refusal that names each entry at fault. */
export async function explainEntries<Result>(
  db: UsersDatabase,
  entries: readonly Entry[],
  transaction: Promise<Result>,
): Promise<Result> {
  try {
    return await transaction;
  } catch (error) {
    const code = error instanceof TybatisError && error.code;
    if (code === 'DUPLICATE_KEY') throw refusal(409, await takenUsernames(db, entries), 'A username is taken');
    if (code === 'FOREIGN_KEY_VIOLATION') throw refusal(422, await unknownGroups(db, entries), 'A group is missing');
    throw error;
  }
}
