import { didYouMean, historyTable } from '@tybatis/mapper/tooling';
import { TybatisError, type DataSource } from 'tybatis';
import type { Terminal } from '../terminal.js';
import { wordedRefusal } from '../trials/refusal.js';
import { entityNamed, type Entity } from './entity.js';

function named(entities: readonly Entity[], name: string): Entity {
  const entity = entityNamed(entities, name);
  if (entity) return entity;
  const hint = didYouMean(
    name,
    entities.map(({ table }) => table.name),
  );
  throw new TybatisError('INVALID_ARGUMENT', `the database has no table "${name}"${hint}`);
}

/** A view outlives the tables that it reads, and a virtual table its module. */
async function whyUnreadable({ table }: Entity, dataSource: DataSource): Promise<string | undefined> {
  if (table.viewSql === undefined && !table.isIndirect) return undefined;
  const connection = await dataSource.acquire('primary');
  try {
    await connection.describe(`select * from ${dataSource.sqlDialect.quoteName(table.name)}`);
    return undefined;
  } catch (error) {
    return wordedRefusal(error, dataSource).message;
  } finally {
    connection.release();
  }
}

/** Those that are named, or else all of the application's own that can be read. */
export async function chooseTables(
  entities: readonly Entity[],
  names: readonly string[],
  dataSource: DataSource,
  terminal: Terminal,
): Promise<Entity[]> {
  if (entities.length === 0) throw new TybatisError('INVALID_ARGUMENT', 'the database has no tables');
  const wanted = names.map((name) => named(entities, name));
  const isWanted = (entity: Entity): boolean =>
    names.length > 0 ? wanted.includes(entity) : entity.table.name !== historyTable && !entity.table.isInternal;
  const chosen: Entity[] = [];
  for (const entity of entities.filter(isWanted)) {
    const reason = await whyUnreadable(entity, dataSource);
    if (reason === undefined) chosen.push(entity);
    else if (names.length > 0) throw new TybatisError('SQL_FAILED', `${entity.table.name} cannot be read: ${reason}`);
    else terminal.err(`warning: ${entity.table.name} gets no mapper, since it cannot be read: ${reason}\n`);
  }
  if (chosen.length > 0) return chosen;
  throw new TybatisError('INVALID_ARGUMENT', 'the database has no table of its own that can be read');
}
