import {
  sqliteDialect,
  isWord,
  readTables,
  tokenize,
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

const queries: CatalogueQueries = {
  tables: `select t.name, t.type = 'view', t.sql, 0, t.type = 'table' and t.rootpage = 0
    from sqlite_schema t where ${own} order by t.name`,
  columns: `select t.name, c.name, c.type, c."notnull", c.dflt_value is not null,
      c.pk = 1 and not exists (select 1 from pragma_index_list(t.name) where origin = 'pk'), c.hidden
    from sqlite_schema t, pragma_table_xinfo(t.name) c where ${own} and c.hidden <> 1 order by t.name, c.cid`,
  uniqueKeys: `select t.name, '', 1, c.name, c.pk from sqlite_schema t, pragma_table_info(t.name) c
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
};

/** SQLite keeps whole CREATE statements. The body starts at the first `word` outside parentheses and quotes. */
function bodyOf(sql: string, word: string, edge: 'start' | 'end'): string {
  const token = tokenize(sql, sqliteDialect).tokens.find(
    (candidate) => candidate.depth === 0 && isWord(candidate, word),
  );
  return sql.slice(token?.[edge]).trim();
}

export async function readSchema(read: (sql: string) => Promise<TextRow[]>): Promise<DatabaseSchema> {
  const tables = (await readTables(read, queries)).map((table) => ({
    ...table,
    viewSql: table.viewSql === undefined ? undefined : bodyOf(table.viewSql, 'as', 'end'),
    triggers: table.triggers.map((sql) => bodyOf(sql, 'begin', 'start')),
  }));
  return { name: 'main', tables, functions: [] };
}
