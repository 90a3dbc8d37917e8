import type { Connection, DataSource, Limits } from './driver.js';
import type { ForeignKey, SchemaColumn, SchemaTable } from './schema.js';

/** A catalogue row, with NULL as empty text. */
export type TextRow = readonly string[];

/** The queries that read a catalogue. Each row starts with its table's name, and key columns come in their order. */
export interface CatalogueQueries {
  /** Whether it is a view (1 or 0), the view's SQL, and whether it ignores transactions, is indirect and is internal. */
  readonly tables: string;
  readonly columns: string;
  /** The key's name, whether it is primary (1 or 0), and a column, which is empty for an expression. */
  readonly uniqueKeys: string;
  /** The key's name, a column, the referenced table and column, the update and delete rules, and the referenced table's database if that is another. */
  readonly foreignKeys: string;
  /** The trigger's body. */
  readonly triggers: string;
  /** Reads the rest of a row of `columns`. */
  readonly columnOf: (row: TextRow) => SchemaColumn;
}

export function catalogueReader(
  source: DataSource,
  connection?: Connection,
  limits?: Limits,
): (sql: string) => Promise<TextRow[]> {
  return async (sql) => {
    const request = { sql, values: [], isTentative: true, ...limits };
    const { resultSets } = await (connection ? connection.execute(request) : source.execute(request, 'primary'));
    return (resultSets[0]?.rows ?? []).map((row) =>
      row.map((cell) => (cell === null ? '' : (cell as string | number | Buffer).toString())),
    );
  };
}

function byFirstCell(rows: readonly TextRow[] = []): Map<string, TextRow[]> {
  const groups = new Map<string, TextRow[]>();
  for (const [name = '', ...rest] of rows) {
    const group = groups.get(name) ?? [];
    group.push(rest);
    groups.set(name, group);
  }
  return groups;
}

function cellsAt(rows: readonly TextRow[], index: number): string[] {
  return rows.map((row) => row[index] ?? '');
}

function foreignKeyOf(rows: readonly TextRow[]): ForeignKey {
  const [, referencedTable = '', , onUpdate = '', onDelete = '', referencedDatabase] = rows[0] ?? [];
  const cascades = [onUpdate, onDelete].some((rule) => /^(?:CASCADE|SET)/.test(rule));
  return {
    columns: cellsAt(rows, 0),
    referencedTable,
    referencedColumns: cellsAt(rows, 2),
    cascades,
    ...(referencedDatabase && { referencedDatabase }),
  };
}

/** Runs the catalogue queries, and puts their rows together as tables. */
export async function readTables(
  read: (sql: string) => Promise<TextRow[]>,
  queries: CatalogueQueries,
): Promise<SchemaTable[]> {
  const tables = await read(queries.tables);
  const columns = byFirstCell(await read(queries.columns));
  const uniqueKeys = byFirstCell(await read(queries.uniqueKeys));
  const foreignKeys = byFirstCell(await read(queries.foreignKeys));
  const triggers = byFirstCell(await read(queries.triggers));
  return tables.map(([name = '', isView, viewSql, ignoresTransactions, isIndirect, isInternal]) => {
    const keys = [...byFirstCell(uniqueKeys.get(name)).values()].filter((key) => !cellsAt(key, 1).includes(''));
    const primaryKey = keys.find((key) => key[0]?.[0] === '1');
    return {
      name,
      columns: (columns.get(name) ?? []).map(queries.columnOf),
      primaryKey: cellsAt(primaryKey ?? [], 1),
      uniqueKeys: keys.filter((key) => key !== primaryKey).map((key) => cellsAt(key, 1)),
      foreignKeys: [...byFirstCell(foreignKeys.get(name)).values()].map(foreignKeyOf),
      triggers: cellsAt(triggers.get(name) ?? [], 0),
      viewSql: isView === '1' ? viewSql : undefined,
      ignoresTransactions: ignoresTransactions === '1',
      isIndirect: isIndirect === '1',
      ...(isInternal === '1' && { isInternal: true }),
    };
  });
}
