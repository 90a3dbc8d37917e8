import { join } from 'node:path';
import mybatisMapper from 'mybatis-mapper';
import { createPool, type Connection } from 'mysql2/promise';
import { saleOf, type Contender, type Movement, type Product, type Setting } from '../../src/contenders/contender.js';
import { nestObjects, type JoinedObject } from './shared/nest-objects.js';
import { poolOptions } from './shared/pool.js';

/** It cannot write a Date. */
function paramsOf(movement: Movement): mybatisMapper.Params {
  return { ...movement, movedAt: movement.movedAt.toISOString().slice(0, -1) };
}

export function open({ databaseUrl }: Setting): Promise<Contender> {
  const pool = createPool({ uri: databaseUrl, ...poolOptions });
  mybatisMapper.createMapper([join(import.meta.dirname, '../mybatis-mapper.xml')]);

  async function run(id: string, params: mybatisMapper.Params, on: Connection = pool): Promise<unknown[]> {
    return (await on.query(mybatisMapper.getStatement('shop', id, params)))[0] as unknown[];
  }

  return Promise.resolve({
    byKey: async (id) => (await run('byKey', { id }))[0],
    rows: (count) => run('rows', { count }),
    graph: async (count) => nestObjects((await run('graph', { count })) as JoinedObject[]),
    search: (search) => run('search', { ...search }),
    insert: (movements) => run('insert', { movements: movements.map(paramsOf) }),
    async sell(id) {
      const connection = await pool.getConnection();
      try {
        await connection.beginTransaction();
        const [product] = await run('byKey', { id }, connection);
        await run('insertOne', paramsOf(saleOf(product as Product)), connection);
        await connection.commit();
      } catch (error) {
        await connection.rollback();
        throw error;
      } finally {
        connection.release();
      }
    },
    close: () => pool.end(),
  });
}
