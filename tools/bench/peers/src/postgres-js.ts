import postgres from 'postgres';
import { poolSize, type Contender, type Setting } from '../../src/contenders/contender.js';

export function open({ databaseUrl }: Setting): Promise<Contender> {
  const sql = postgres(databaseUrl, { max: poolSize });
  // A shared fragment for the columns would be put together again on every call.
  return Promise.resolve({
    async byKey(id) {
      const rows = await sql`select id, sku, name, category_id "categoryId", price, stock, note, created_at "createdAt"
        from product where id = ${id}`;
      return rows[0];
    },
    rows: (count) => sql`select id, sku, name, category_id "categoryId", price, stock, note, created_at "createdAt"
      from product where id <= ${count} order by id`,
    close: () => sql.end(),
  });
}
