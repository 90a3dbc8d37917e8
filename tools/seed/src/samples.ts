import { createHash } from 'node:crypto';

// Every sample depends only on its own number, so each run, of any size, makes the same ones.

/** The names of all groups, roles and products start with this. */
export const NAME_PREFIX = 'Sample';

export const GROUPS = ['customers', 'partners', 'staff', 'students', 'suppliers'].map((name) => ({
  name: `${NAME_PREFIX} ${name}`,
}));

export const ROLES = [
  { name: 'support', description: 'Looks up users and orders', privileges: ['users:read', 'orders:read'] },
  { name: 'warehouse', description: 'Ships orders', privileges: ['orders:read', 'orders:write'] },
  { name: 'buyer', description: 'Keeps the catalog', privileges: ['products:write'] },
].map((role) => ({ ...role, name: `${NAME_PREFIX} ${role.name}` }));

const GOODS = ['pencil', 'notebook', 'mug', 'lamp', 'backpack', 'umbrella', 'kettle', 'chair'];
const COLOURS = ['red', 'green', 'blue', 'black', 'white'];

export const PRODUCTS = GOODS.flatMap((good, rank) =>
  COLOURS.map((colour, shade) => ({
    name: `${NAME_PREFIX} ${good}, ${colour}`,
    price: `${(rank + 1) ** 2 + shade}.90`,
  })),
);

const NICKNAMES = ['Otter', 'Heron', 'Lynx', 'Éléphant', 'Löwe', '熊猫', 'Сова', 'Fox 🦊'];
const STREETS = ['Mill Lane', 'Harbour Road', 'Rue des Écoles', 'Lindenstraße'];
const CITIES = ['Lisbon', 'Nairobi', 'Osaka', 'São Paulo', 'Toronto', 'Zürich'];

/** The statuses that an order goes through after `placed`. */
const HISTORIES = [[], ['paid'], ['paid', 'shipped'], ['paid', 'shipped'], ['cancelled']];

export interface SampleUser {
  readonly username: string;
  readonly email: string;
  readonly nickname: string;
  readonly birthday: string;
  readonly groupId: number;
  readonly address: { readonly street: string; readonly city: string };
}

export interface SampleOrder {
  readonly items: readonly { readonly productId: number; readonly quantity: number }[];
  readonly history: readonly string[];
}

function roll(label: string, sides: number): number {
  return createHash('sha256').update(label).digest().readUInt32BE() % sides;
}

function pick<Choice>(label: string, choices: readonly Choice[]): Choice {
  return choices[roll(label, choices.length)] as Choice;
}

export function usernameOf(number: number): string {
  return `sample-${String(number).padStart(6, '0')}`;
}

export function sampleUser(number: number, groupIds: readonly number[]): SampleUser {
  const username = usernameOf(number);
  return {
    username,
    email: `${username}@example.com`,
    nickname: pick(`nickname ${number}`, NICKNAMES),
    birthday: new Date(Date.UTC(1950, 0, 1 + roll(`birthday ${number}`, 20_000))).toISOString().slice(0, 10),
    groupId: pick(`group ${number}`, groupIds),
    address: {
      street: `${1 + (number % 200)} ${pick(`street ${number}`, STREETS)}`,
      city: pick(`city ${number}`, CITIES),
    },
  };
}

/** Every tenth user has a role. */
export function sampleRole(number: number, roleIds: readonly number[]): number | undefined {
  return number % 10 === 0 ? roleIds[(number / 10) % roleIds.length] : undefined;
}

export function sampleOrders(number: number, productIds: readonly number[]): SampleOrder[] {
  return Array.from({ length: (number + 3) % 7 }, (_, index) => {
    const label = `order ${number} ${index}`;
    const first = roll(`${label} product`, productIds.length);
    const chosen = productIds.slice(first, first + 1 + roll(`${label} lines`, 4));
    return {
      items: chosen.map((productId, line) => ({ productId, quantity: 1 + roll(`${label} ${line}`, 3) })),
      history: pick(label, HISTORIES),
    };
  });
}
