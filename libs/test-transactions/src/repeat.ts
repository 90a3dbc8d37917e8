import { isDeepStrictEqual } from 'node:util';
import { insertWithKeys, readSql, type Connection, type SqlStatement } from '@tybatis/mapper/tooling';
import type { DataSource, SqlOutcome, SqlRequest, SqlValue } from 'tybatis/extend';

function loneInsert({ sql }: SqlRequest, { sqlDialect }: DataSource): SqlStatement | undefined {
  const [first, second] = readSql(sql, sqlDialect).statements;
  return first?.insert?.rows.length && !second ? first : undefined;
}

/** Code can learn a row's key from a later select too, so it is noted whether or not the mapper asks. */
export function withKeysWanted(request: SqlRequest, dataSource: DataSource): SqlRequest {
  const isSilent = loneInsert(request, dataSource)?.tokens.every(({ value }) => value !== 'returning');
  return isSilent ? { ...request, wantsKeys: true } : request;
}

function keysIn({ generatedKeys, keyRows, resultSets }: SqlOutcome, column: string): readonly SqlValue[] {
  const returned = keyRows ?? resultSets[0];
  const at = returned?.columns.findIndex(({ label }) => label === column) ?? -1;
  return returned && at >= 0 ? returned.rows.map((row) => row[at] as SqlValue) : generatedKeys;
}

/** No rollback turns a key counter back, so an INSERT would give its rows other keys the second time. */
async function withSameKeys(
  request: SqlRequest,
  outcome: SqlOutcome,
  connection: Connection,
  dataSource: DataSource,
): Promise<Partial<SqlRequest> | undefined> {
  const statement = loneInsert(request, dataSource);
  if (!statement) return undefined;
  const tableName = statement.insert?.tablePath.at(-1)?.toLowerCase();
  const table = (await dataSource.readSchema(connection)).tables.find(({ name }) => name.toLowerCase() === tableName);
  const name = table?.columns.find(({ isAutoIncrement }) => isAutoIncrement)?.name ?? table?.primaryKey[0];
  if (!table || name === undefined) return undefined;
  const position = table.columns.findIndex((column) => column.name === name);
  return insertWithKeys(request, statement, { name, position, values: keysIn(outcome, name) }, dataSource.sqlDialect);
}

/** Sends a statement again, after another's rollback has undone it. Fails if it does not give what it gave before. */
export async function repeat(
  request: SqlRequest,
  outcome: SqlOutcome,
  connection: Connection,
  dataSource: DataSource,
): Promise<void> {
  const sameKeys = await withSameKeys(request, outcome, connection, dataSource);
  const again = await connection.execute({ ...request, ...sameKeys, signal: undefined, timeoutMs: undefined });
  // A select is repeated only for what its functions may write.
  if (readSql(request.sql, dataSource.sqlDialect).statements.every(({ kind }) => kind !== 'write')) return;
  const told = ({ generatedKeys, keyRows, resultSets }: SqlOutcome): unknown => [
    generatedKeys,
    keyRows?.rows,
    resultSets.map(({ rows }) => rows),
  ];
  if (!sameKeys && !isDeepStrictEqual(told(again), told(outcome)))
    throw new Error('a write gave other keys or rows when it was sent again');
}
