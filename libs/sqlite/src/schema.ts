import {
  sqliteDialect,
  isWord,
  readTables,
  tokenize,
  TybatisError,
  type CatalogueQueries,
  type DatabaseSchema,
  type SchemaColumn,
  type TextRow,
} from 'tybatis/extend';
import { kindOf } from './columns.js';

function columnOf([name = '', type = '', notNull, hasDefault, isRowId, hidden]: TextRow): SchemaColumn {
  return {
    name,
    type,
    kind: kindOf(type),
    isNullable: notNull === '0' && isRowId === '0',
    hasDefault: hasDefault === '1',
    isAutoIncrement: isRowId === '1',
    isComputed: Number(hidden) > 1,
  };
}

const own = "t.type in ('table', 'view') and t.name not glob 'sqlite_*'";

/** The LIMIT has SQLite filter the list before it asks about any of them. */
function tablesWithout(rowIds: readonly string[]): string {
  return `(select * from sqlite_schema where rowid not in (${rowIds.join(', ')}) limit -1)`;
}

const queriesWithout = (broken: readonly string[]): CatalogueQueries => ({
  tables: `select t.name, t.type = 'view', t.sql, 0, t.type = 'table' and t.rootpage = 0,
      t.name in (select name from pragma_table_list where schema = 'main' and type = 'shadow')
    from sqlite_schema t where ${own} order by t.name`,
  columns: `select t.name, c.name, c.type, c."notnull", c.dflt_value is not null,
      c.pk = 1 and not exists (select 1 from pragma_index_list(t.name) where origin = 'pk'), c.hidden
    from ${tablesWithout(broken)} t, pragma_table_xinfo(t.name) c where ${own} and c.hidden <> 1 order by t.name, c.cid`,
  uniqueKeys: `select t.name, '', 1, c.name, c.pk from ${tablesWithout(broken)} t, pragma_table_info(t.name) c
      where t.type = 'table' and c.pk > 0
    union all
    select t.name, i.name, 0, c.name, c.seqno from sqlite_schema t, pragma_index_list(t.name) i, pragma_index_info(i.name) c
      where t.type = 'table' and i."unique" and not i.partial and i.origin <> 'pk'
    order by 1, 2, 5`,
  // A reference may spell its table in another case, and leave out the columns of its primary key.
  foreignKeys: `select t.name, k.id, k."from",
      coalesce((select name from sqlite_schema where type = 'table' and name = k."table" collate nocase), k."table"),
      coalesce(k."to", (select name from pragma_table_info(k."table") where pk = k.seq + 1)), k.on_update, k.on_delete
    from sqlite_schema t, pragma_foreign_key_list(t.name) k where t.type = 'table' order by t.name, k.id, k.seq`,
  triggers: `select t.name, g.sql from sqlite_schema g, sqlite_schema t
    where g.type = 'trigger' and ${own} and t.name = g.tbl_name collate nocase`,
  columnOf,
});

/** SQLite keeps whole CREATE statements. The body starts at the first `word` outside parentheses and quotes. */
function bodyOf(sql: string, word: string, edge: 'start' | 'end'): string {
  const token = tokenize(sql, sqliteDialect).tokens.find(
    (candidate) => candidate.depth === 0 && isWord(candidate, word),
  );
  return sql.slice(token?.[edge]).trim();
}

type Read = (sql: string) => Promise<TextRow[]>;

function isRefusal(error: unknown): boolean {
  return error instanceof TybatisError && error.code === 'SQL_FAILED';
}

/** The row ids of views whose tables are gone, and of virtual tables whose module is missing. Their columns cannot be read. */
async function brokenTables(read: Read): Promise<string[]> {
  const broken: string[] = [];
  for (const [rowId = ''] of await read(`select rowid from sqlite_schema t where ${own} and t.rootpage = 0`)) {
    try {
      await read(`select 1 from pragma_table_xinfo((select name from sqlite_schema where rowid = ${rowId}))`);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      broken.push(rowId);
    }
  }
  return broken;
}

export async function readSchema(read: Read): Promise<DatabaseSchema> {
  const found = await readTables(read, queriesWithout([])).catch(async (error: unknown) => {
    if (!isRefusal(error)) throw error;
    return readTables(read, queriesWithout(await brokenTables(read)));
  });
  const tables = found.map((table) => ({
    ...table,
    viewSql: table.viewSql === undefined ? undefined : bodyOf(table.viewSql, 'as', 'end'),
    triggers: table.triggers.map((sql) => bodyOf(sql, 'begin', 'start')),
  }));
  return { name: 'main', tables, functions: [] };
}
