import { expect } from 'vitest';

/** A derived table of the numbers `n` from 1 to `count`, which is at most 100,000. */
export function numbersUpTo(count) {
  const digits = Array.from({ length: 10 }, (_, digit) => `select ${digit} as d`).join(' union all ');
  const places = [1, 10, 100, 1000, 10_000];
  const sum = places.map((place) => `p${place}.d * ${place}`).join(' + ');
  const tables = places.map((place) => `(${digits}) p${place}`).join(', ');
  return `(select 1 + ${sum} as n from ${tables} where ${sum} < ${count}) numbers`;
}

/** Expects MariaDB's plan for the first page of a statement to read no whole table, but for those in `small`. */
export async function expectIndexed({ context, storage }, statement, params, small = []) {
  const [db] = context.databases;
  const { sql, values } = db.render(statement, params);
  const plan = await storage.databases[db.name].query(`explain ${sql} limit 20`, values);
  const scanned = plan.filter(({ type, table }) => type === 'ALL' && !table.startsWith('<') && !small.includes(table));
  expect(scanned, `${statement} with ${JSON.stringify(params)}`).toEqual([]);
}
