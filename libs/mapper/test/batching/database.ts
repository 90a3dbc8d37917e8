import { scratchDatabase } from '@tybatis/testing';
import { mysql } from 'tybatis/mysql';
import { sqlite } from 'tybatis/sqlite';

export const engines = ['mysql', 'sqlite'];

/** An empty database. Whoever takes `dataSource` closes it, and then calls `drop`. */
export async function emptyDatabase(engine) {
  const scratch = engine === 'mysql' ? await scratchDatabase() : undefined;
  const dataSource = scratch ? mysql(scratch.url) : sqlite(':memory:');
  const run = (sql, values = []) => dataSource.execute({ sql, values }, 'primary');
  return {
    dataSource,
    run,
    drop: () => scratch?.drop(),
    async fill(table, rows) {
      await run(`delete from ${table}`);
      for (let at = 0; at < rows.length; at += 1000) {
        const chunk = rows.slice(at, at + 1000);
        await run(`insert into ${table} values ${chunk.map((row) => `(${row.map(() => '?')})`)}`, chunk.flat());
      }
    },
  };
}

export const count = (length, from = 1) => Array.from({ length }, (_, index) => index + from);
