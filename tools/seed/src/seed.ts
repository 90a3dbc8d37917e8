import type { ServiceName } from '@tybatis/contracts/services';
import type { Api } from './api.js';
import { despiteOutages, hasStatus } from './http.js';
import type { Options } from './options.js';
import {
  GROUPS,
  NAME_PREFIX,
  PRODUCTS,
  ROLES,
  sampleOrders,
  sampleRole,
  sampleUser,
  usernameOf,
  type SampleOrder,
} from './samples.js';

interface Tally {
  created: number;
  kept: number;
}

export type Tallies = Readonly<Record<'groups' | 'roles' | 'products' | 'users' | 'orders', Tally>>;

interface Stored {
  readonly id: number;
  readonly isNew: boolean;
}

/** The usernames of a batch differ only in their last two digits, so one search finds them. */
const batchSize = 100;
const usersAtOnce = 8;

function count(tally: Tally, isNew: boolean): void {
  tally[isNew ? 'created' : 'kept'] += 1;
}

function ensureNamed(
  api: Api,
  service: ServiceName,
  path: string,
  samples: readonly { name: string }[],
): Promise<Stored[]> {
  return despiteOutages(async () => {
    const existing = await api.search<{ id: number; name: string }>(service, path, NAME_PREFIX);
    const stored: Stored[] = [];
    for (const sample of samples) {
      const found = existing.find(({ name }) => name.toLowerCase() === sample.name.toLowerCase());
      const { id } = found ?? (await api.call<{ id: number }>(service, 'POST', path, sample)).body;
      stored.push({ id, isNew: found === undefined });
    }
    return stored;
  });
}

function ensureUsers(
  api: Api,
  numbers: readonly number[],
  groupIds: readonly number[],
  password: string,
): Promise<Stored[]> {
  type Users = { id: number; username: string }[];
  const idsByName = (users: Users): Map<string, number> =>
    new Map(users.map(({ id, username }) => [username.toLowerCase(), id]));
  const samples = numbers.map((number) => ({ ...sampleUser(number, groupIds), password }));
  return despiteOutages(async () => {
    const existing = idsByName(await api.search('users', '/users', usernameOf(numbers[0] ?? 0).slice(0, -2)));
    const missing = samples.filter(({ username }) => !existing.has(username));
    const created = idsByName(
      missing.length > 0 ? (await api.call<{ items: Users }>('users', 'POST', '/users/batch', missing)).body.items : [],
    );
    return samples.map(({ username }) => ({
      id: created.get(username) ?? existing.get(username) ?? 0,
      isNew: created.has(username),
    }));
  });
}

/** Tells whether the order is new. An order whose status someone has changed since is left as it is. */
async function ensureOrder(api: Api, userId: number, index: number, { items, history }: SampleOrder): Promise<boolean> {
  const key = { 'idempotency-key': `seed-${userId}-${index}` };
  try {
    const { body, headers } = await api.call<{ id: number; status: string }>(
      'orders',
      'POST',
      '/orders',
      { userId, items },
      key,
    );
    const reached = ['placed', ...history].indexOf(body.status);
    for (const status of reached < 0 ? [] : history.slice(reached))
      await api.call('orders', 'PATCH', `/orders/${body.id}`, { status });
    return !headers.has('idempotency-replayed');
  } catch (error) {
    // The order exists, with a product that has been replaced since, or its status has just been changed.
    if (hasStatus(error, 409)) return false;
    throw error;
  }
}

async function forEachAtOnce<Item>(
  items: readonly Item[],
  work: (item: Item, index: number) => Promise<void>,
): Promise<void> {
  const queue = items.entries();
  const worker = async (): Promise<void> => {
    for (const [index, item] of queue) await work(item, index);
  };
  await Promise.all(Array.from({ length: usersAtOnce }, worker));
}

/** Adds the samples that are missing. */
export async function seed(
  api: Api,
  { size, samplePassword }: Options,
  onProgress: (usersDone: number) => void,
): Promise<Tallies> {
  const none = (): Tally => ({ created: 0, kept: 0 });
  const tallies = { groups: none(), roles: none(), products: none(), users: none(), orders: none() };
  const idsOf = (stored: readonly Stored[], tally: Tally): number[] => {
    for (const { isNew } of stored) count(tally, isNew);
    return stored.map(({ id }) => id);
  };
  const groupIds = idsOf(await ensureNamed(api, 'users', '/groups', GROUPS), tallies.groups);
  const roleIds = idsOf(await ensureNamed(api, 'roles', '/roles', ROLES), tallies.roles);
  const productIds = idsOf(await ensureNamed(api, 'orders', '/products', PRODUCTS), tallies.products);

  onProgress(0);
  for (let first = 0; first < size; first += batchSize) {
    const numbers = Array.from({ length: Math.min(batchSize, size - first) }, (_, index) => first + index);
    await forEachAtOnce(await ensureUsers(api, numbers, groupIds, samplePassword), async ({ id, isNew }, offset) => {
      count(tallies.users, isNew);
      // Anyone can take a sample's username, so only a user made just now is given privileges.
      const roleId = isNew ? sampleRole(first + offset, roleIds) : undefined;
      if (roleId !== undefined) await despiteOutages(() => api.call('roles', 'PUT', `/roles/${roleId}/users/${id}`));
      for (const [index, order] of sampleOrders(first + offset, productIds).entries())
        count(tallies.orders, await despiteOutages(() => ensureOrder(api, id, index, order)));
    });
    onProgress(first + numbers.length);
  }
  return tallies;
}
