import { numbersUpTo } from '../numbers.js';

const [groupCount, roleCount, productCount] = [1000, 300, 5000];

/** Has a twentieth of the orders and a long history. */
export const busyUser = 2;

/** Group 1 has a fifth of the users, and this role has them all. */
export const commonRole = 2;

/** A table whose column `seq` counts from `first` to `last`. */
const range = (first: number, last: number): string =>
  `(select n as seq from ${numbersUpTo(last)} where n >= ${first}) counted`;

/** Spreads `seq` over 0 to `count` - 1, the same way in every run. */
const scattered = (salt: string, count: number): string => `crc32(md5(concat('${salt}', seq))) % ${count}`;

const named = (prefix: string): string => `concat('${prefix}', left(md5(seq), 14))`;

/** Rows are spread over 2024 and 2025 in the order of their ids. */
const createdAt = (count: number): string =>
  `timestamp'2024-01-01 00:00:00' + interval floor(seq * 63072000 / ${count}) second`;

/** For each datasource, the SQL that fills it with `users` users and `orders` orders. */
export function fillingSql(users: number, orders: number): Record<string, string> {
  const [username, nickname, email] = [named('user-'), named('nick '), `concat(${named('')}, '@example.com')`];
  return {
    users: `
      insert into user_groups (id, name, name_key)
      select seq, ${named('group ')}, ${named('group ')} from ${range(1, groupCount)};
      insert into users (
        id, username, username_key, password_hash, email, email_key, nickname, nickname_key, group_id,
        created_at, updated_at
      )
      select seq, ${username}, ${username}, repeat('x', 90), ${email}, ${email}, ${nickname}, ${nickname},
        if(seq % 5 = 0, 1, 1 + ${scattered('group', groupCount)}), ${createdAt(users)}, now()
      from ${range(2, users)};
      insert into addresses select seq, ${named('street ')}, ${named('city ')} from ${range(2, users)};
      insert into activity (user_id, actor_id, action, fields, created_at)
      select if(seq % 10 = 0, ${busyUser}, 1 + seq % ${users}), 1, 'created', '', now() from ${range(1, orders)};
      analyze table user_groups, users, addresses, activity`,
    catalog: `
      insert into products
      select seq, ${named('product ')}, ${named('product ')}, ${scattered('price', 20_000)} from ${range(1, productCount)};
      analyze table products`,
    // As in a shop, the open orders are the newest, which is the worst case for a plan that walks the ids.
    orders: `
      insert into orders (id, user_id, status, total_cents, created_at, updated_at)
      select seq, if(seq % 20 = 0, ${busyUser}, 1 + ${scattered('user', users)}),
        case when seq % 37 = 0 then 'cancelled' when seq > ${orders * 0.97} then 'placed'
          when seq > ${orders * 0.9} then 'paid' else 'shipped' end,
        2 * (${scattered('total', 50_000)}), ${createdAt(orders)}, now()
      from ${range(1, orders)};
      insert into order_items
      select o.id, seq, 1 + o.id % ${productCount}, 'An item', o.total_cents / 2, 1
      from orders o straight_join (select 0 as seq union all select 1) line;
      analyze table orders, order_items`,
    roles: `
      insert into roles (id, name, name_key) select seq, ${named('role ')}, ${named('role ')} from ${range(2, roleCount)};
      insert into role_privileges select seq, 'users:read' from ${range(2, roleCount)};
      insert into role_privileges select seq, 'orders:read' from ${range(3, roleCount)};
      insert into user_roles select ${commonRole}, seq from ${range(2, users)};
      insert into user_roles select 3 + ${scattered('role', roleCount - 2)}, seq from ${range(2, users)};
      analyze table roles, role_privileges, user_roles`,
  };
}
