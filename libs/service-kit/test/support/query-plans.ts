import { expect } from 'vitest';

/** Expects the server's plan for the first page of a statement to read no whole table, but for those in `small`. */
export async function expectIndexed({ context, storage }, statement, params, small = []) {
  const [db] = context.databases;
  const { sql, values } = db.render(statement, params);
  const plan = await storage.databases[db.name].query(`explain ${sql}${'limit' in params ? '' : ' limit 20'}`, values);
  const scanned = plan.filter(({ type, table }) => type === 'ALL' && !table.startsWith('<') && !small.includes(table));
  expect(scanned, `${statement} with ${JSON.stringify(params)}`).toEqual([]);
}
