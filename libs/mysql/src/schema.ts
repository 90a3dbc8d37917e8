import {
  readTables,
  type CatalogueQueries,
  type ColumnKind,
  type DatabaseSchema,
  type SchemaColumn,
  type TextRow,
} from 'tybatis/extend';

const kindsByType: readonly (readonly [RegExp, ColumnKind])[] = [
  [/^bigint/, 'bigint'],
  [/^(?:(?:tiny|small|medium)?int|year)/, 'integer'],
  [/^decimal/, 'decimal'],
  [/^(?:float|double)/, 'float'],
  [/^bit\(1\)/, 'boolean'],
  [/^(?:bit|(?:var)?binary|\w*blob)/, 'binary'],
  [/^json/, 'json'],
  [/^(?:datetime|timestamp)/, 'datetime'],
  [/^date/, 'date'],
  [/^time/, 'time'],
  [/^(?:geom|vector|(?:multi)?(?:point|linestring|polygon))/, 'dynamic'],
];

function columnOf([name = '', type = '', nullable, hasDefault, extra = '']: TextRow): SchemaColumn {
  return {
    name,
    type,
    kind: kindsByType.find(([pattern]) => pattern.test(type))?.[1] ?? 'text',
    isNullable: nullable === 'YES',
    hasDefault: hasDefault === '1',
    isAutoIncrement: extra.includes('auto_increment'),
    isComputed: /(?:VIRTUAL|STORED) GENERATED/.test(extra),
  };
}

// Each catalogue table is filtered by a constant, even in a join: otherwise MariaDB opens every table on the server.
const queries: CatalogueQueries = {
  tables: `select t.table_name, t.table_type = 'VIEW', v.view_definition, t.engine <> 'InnoDB',
      upper(t.engine) in ('MRG_MYISAM', 'FEDERATED', 'CONNECT', 'SPIDER', 'OQGRAPH')
    from information_schema.tables t
    left join (select distinct table_name, view_definition from information_schema.views where table_schema = database()) v
      on binary v.table_name = binary t.table_name
    where t.table_schema = database() order by t.table_name`,
  // MariaDB gives a missing default of a nullable column as the text NULL.
  columns: `select table_name, column_name, column_type, is_nullable, coalesce(column_default, 'NULL') <> 'NULL', extra
    from information_schema.columns where table_schema = database() order by ordinal_position`,
  uniqueKeys: `select table_name, index_name, index_name = 'PRIMARY', column_name
    from information_schema.statistics where table_schema = database() and non_unique = 0 order by index_name, seq_in_index`,
  foreignKeys: `select k.table_name, k.constraint_name, k.column_name, k.referenced_table_name, k.referenced_column_name,
      r.update_rule, r.delete_rule
    from information_schema.key_column_usage k
    join information_schema.referential_constraints r on r.constraint_name = k.constraint_name and r.table_name = k.table_name
    where k.table_schema = database() and r.constraint_schema = database() and k.referenced_table_name is not null
    order by k.constraint_name, k.ordinal_position`,
  triggers: `select event_object_table, action_statement
    from information_schema.triggers where event_object_schema = database()`,
  columnOf,
};

const functionsSql = `select routine_name from information_schema.routines
  where routine_schema = database() and routine_type = 'FUNCTION'`;

/** MariaDB's JSON is a LONGTEXT with this check. MySQL's catalogue has no `table_name` there, so it is not asked. */
const jsonChecksSql = `select table_name, check_clause from information_schema.check_constraints
  where constraint_schema = database() and check_clause like 'json_valid(%'`;

export async function readSchema(read: (sql: string) => Promise<TextRow[]>): Promise<DatabaseSchema> {
  const tables = await readTables(read, queries);
  const functions = (await read(functionsSql)).flat();
  const [version = '', name = ''] = (await read('select version(), database()')).flat();
  const isMariaDb = version.includes('MariaDB');
  const jsonChecks = new Set((isMariaDb ? await read(jsonChecksSql) : []).map((row) => row.join(' ')));
  const withJson = (table: string, column: SchemaColumn): SchemaColumn =>
    jsonChecks.has(`${table} json_valid(\`${column.name}\`)`) ? { ...column, kind: 'json' } : column;
  return {
    name,
    tables: tables.map((table) => ({ ...table, columns: table.columns.map((column) => withJson(table.name, column)) })),
    functions,
  };
}
