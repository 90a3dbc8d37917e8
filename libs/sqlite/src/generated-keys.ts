import { keyColumnInput, noKeys, type InsertShape, type SqlOutcome, type SqlValue } from 'tybatis/extend';

export interface KeyColumn {
  readonly name: string;
  readonly position: number;
}

/** Takes a table and a schema. Only the INTEGER PRIMARY KEY of a rowid table has no index, and only it is generated. */
export const keyColumnSql = `select name, cid from pragma_table_info(?1, ?2)
  where pk = 1 and not exists (select 1 from pragma_index_list(?1, ?2) where origin = 'pk')`;

/** `returned` holds the key of each row written, in an order that SQLite does not promise. */
export function certainKeys(
  insert: InsertShape,
  key: KeyColumn,
  values: readonly SqlValue[],
  returned: (number | string)[],
): SqlOutcome['generatedKeys'] {
  if (insert.rows.length <= 1) return returned.length === 1 ? returned : noKeys;
  if (insert.isUpsert || returned.length !== insert.rows.length) return noKeys;
  if (keyColumnInput(insert, key, values) !== 'null') return noKeys;
  const keys = returned.toSorted((one, other) => Number(BigInt(one) - BigInt(other)));
  // Once the largest rowid is taken, SQLite picks keys at random.
  return BigInt(keys.at(-1) ?? 0) - BigInt(keys[0] ?? 0) === BigInt(keys.length - 1) ? keys : noKeys;
}
