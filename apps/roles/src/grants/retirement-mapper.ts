import { defineMapper, tableMethods } from 'tybatis';

/** A user who was deleted, and the count of changes at that moment. */
interface Retirement {
  userId: number;
  change: number;
}

const { selectById, selectByIds, upsert, deleteById } = tableMethods<Retirement, 'userId'>({
  table: 'retired_users',
  key: 'userId',
  columns: { userId: 'user_id', change: 'retired_in_change' },
});

export const retirementMapper = defineMapper('retirements', { selectById, selectByIds, upsert, deleteById });
