import {
  readTables,
  TybatisError,
  type CatalogueQueries,
  type ColumnKind,
  type DatabaseSchema,
  type SchemaColumn,
  type SchemaTable,
  type TextRow,
} from 'tybatis/extend';
import { privilegesOn } from './privileges.js';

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
    ...(/on update/i.test(extra) && { isSetOnUpdate: true }),
  };
}

// Each catalogue table is filtered by a constant, even in a join: otherwise MariaDB opens every table on the server.
const queries: CatalogueQueries = {
  tables: `select t.table_name, t.table_type = 'VIEW', v.view_definition, t.engine <> 'InnoDB',
      upper(t.engine) in ('MRG_MYISAM', 'FEDERATED', 'CONNECT', 'SPIDER', 'OQGRAPH'), t.table_type = 'SEQUENCE'
    from information_schema.tables t
    left join (select distinct table_name, view_definition from information_schema.views where table_schema = database()) v
      on binary v.table_name = binary t.table_name
    where t.table_schema = database() order by t.table_name`,
  // MariaDB gives a missing default of a nullable column as the text NULL.
  columns: `select table_name, column_name, column_type, is_nullable, coalesce(column_default, 'NULL') <> 'NULL', extra
    from information_schema.columns where table_schema = database() order by ordinal_position`,
  uniqueKeys: `select table_name, index_name, index_name = 'PRIMARY', column_name
    from information_schema.statistics where table_schema = database() and non_unique = 0 order by index_name, seq_in_index`,
  // MariaDB hides the rules from an account that may only read the table, and then they may cascade.
  foreignKeys: `select k.table_name, k.constraint_name, k.column_name, k.referenced_table_name, k.referenced_column_name,
      coalesce(r.update_rule, 'CASCADE'), r.delete_rule,
      case when binary k.referenced_table_schema <> binary k.table_schema then k.referenced_table_schema end
    from information_schema.key_column_usage k
    left join (select distinct table_name, constraint_name, update_rule, delete_rule
      from information_schema.referential_constraints where constraint_schema = database()) r
      on binary r.constraint_name = binary k.constraint_name and binary r.table_name = binary k.table_name
    where k.table_schema = database() and k.referenced_table_name is not null
    order by k.constraint_name, k.ordinal_position`,
  triggers: `select event_object_table, action_statement
    from information_schema.triggers where event_object_schema = database()`,
  columnOf,
};

const functionsSql = `select routine_name, routine_definition from information_schema.routines
  where routine_schema = database() and routine_type = 'FUNCTION'`;

/** MariaDB's JSON is a LONGTEXT with this check. MySQL's catalogue has no `table_name` there, so it is not asked. */
const jsonChecksSql = `select table_name, check_clause from information_schema.check_constraints
  where constraint_schema = database() and check_clause like 'json_valid(%'`;

const periodEndsSql = `select table_name, column_name from information_schema.columns
  where table_schema = database() and generation_expression = 'ROW END'`;

/** The settings that can change a select's rows. Each server shows those that it has. */
const settingsSql = `show session variables where variable_name in ('sql_mode', 'old_mode', 'time_zone', 'collation_connection',
  'default_collation_for_utf8mb4', 'lc_time_names', 'default_week_format', 'div_precision_increment',
  'group_concat_max_len', 'max_sort_length', 'sql_select_limit', 'sql_auto_is_null', 'block_encryption_mode',
  'default_regex_flags', 'max_recursive_iterations', 'system_versioning_asof')`;

/** Older servers and some proxies have no roles, or cannot show grants. Any other failure is passed on. */
function noRowsIfRefused(error: unknown): TextRow[] {
  if (error instanceof TybatisError && error.code === 'SQL_FAILED') return [];
  throw error;
}

function hiddenFrom(privileges: ReadonlySet<string>, isMariaDb: boolean): string | undefined {
  if (!privileges.has('SELECT'))
    return 'the account lacks SELECT on the whole database, so tables may be hidden from it';
  // MariaDB lists the triggers of any table that the account may write, if without their bodies.
  if (isMariaDb || privileges.has('TRIGGER')) return undefined;
  return 'the account lacks TRIGGER on the whole database, so triggers may be hidden from it';
}

/** Triggers and views run as their definer, and so may use tables and functions whose own SQL is not shown. */
function withOpaqueTriggers(table: SchemaTable): SchemaTable {
  return table.triggers.length > 0 || table.viewSql !== undefined ? { ...table, triggers: [''] } : table;
}

/**
 * MariaDB adds the end of a row's period to each key of a system-versioned table, even where that column is hidden.
 * Among the current rows, the declared columns alone are the key.
 */
function withDeclaredKeys(table: SchemaTable, periodEnds: readonly TextRow[]): SchemaTable {
  const periodEnd = periodEnds.find(([name]) => name === table.name)?.[1];
  const isDeclared = (name: string): boolean =>
    name !== periodEnd && table.columns.some((column) => column.name === name);
  const declared = (key: readonly string[]): readonly string[] =>
    key.at(-1) === (periodEnd ?? 'row_end') ? key.filter(isDeclared) : key;
  return { ...table, primaryKey: declared(table.primaryKey), uniqueKeys: table.uniqueKeys.map(declared) };
}

export async function readSchema(read: (sql: string) => Promise<TextRow[]>): Promise<DatabaseSchema> {
  const [version = '', name = '', account] = (await read('select version(), database(), current_user()')).flat();
  const isMariaDb = version.includes('MariaDB');
  const roles = await read('select current_role()').catch(noRowsIfRefused);
  const privileges = privilegesOn(name, (await read('show grants').catch(noRowsIfRefused)).flat());
  const periodEnds = isMariaDb ? await read(periodEndsSql) : [];
  const shown = (await readTables(read, queries)).map((table) => withDeclaredKeys(table, periodEnds));
  const tables = privileges.has('TRIGGER') && privileges.has('EXECUTE') ? shown : shown.map(withOpaqueTriggers);
  const functions = (await read(functionsSql)).map(([routine = '', body = '']) => ({ name: routine, body }));
  const jsonChecks = new Set((isMariaDb ? await read(jsonChecksSql) : []).map((row) => row.join(' ')));
  const withJson = (table: string, column: SchemaColumn): SchemaColumn =>
    jsonChecks.has(`${table} json_valid(\`${column.name}\`)`) ? { ...column, kind: 'json' } : column;
  return {
    name,
    tables: tables.map((table) => ({ ...table, columns: table.columns.map((column) => withJson(table.name, column)) })),
    functions,
    sessionSettings: JSON.stringify([account, roles, await read(settingsSql)]),
    hidden: hiddenFrom(privileges, isMariaDb),
  };
}
