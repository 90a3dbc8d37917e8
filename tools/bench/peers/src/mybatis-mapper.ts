import { join } from 'node:path';
import mybatisMapper from 'mybatis-mapper';
import { createPool } from 'mysql2/promise';
import type { Contender, Setting } from '../../src/contenders/contender.js';
import { nestObjects, type JoinedObject } from './shared/nest-objects.js';
import { poolOptions } from './shared/pool.js';

export function open({ databaseUrl }: Setting): Promise<Contender> {
  const pool = createPool({ uri: databaseUrl, ...poolOptions });
  mybatisMapper.createMapper([join(import.meta.dirname, '../mybatis-mapper.xml')]);

  async function run(id: string, params: mybatisMapper.Params): Promise<unknown[]> {
    return (await pool.query(mybatisMapper.getStatement('shop', id, params)))[0] as unknown[];
  }

  return Promise.resolve({
    byKey: async (id) => (await run('byKey', { id }))[0],
    rows: (count) => run('rows', { count }),
    graph: async (count) => nestObjects((await run('graph', { count })) as JoinedObject[]),
    search: (search) => run('search', { ...search }),
    // It cannot write a Date.
    insert: (movements) =>
      run('insert', {
        movements: movements.map((row) => ({ ...row, movedAt: row.movedAt.toISOString().slice(0, -1) })),
      }),
    close: () => pool.end(),
  });
}
