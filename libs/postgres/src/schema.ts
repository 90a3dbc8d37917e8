import {
  readTables,
  type CatalogueQueries,
  type DatabaseSchema,
  type SchemaColumn,
  type TextRow,
} from 'tybatis/extend';
import { typeOf, typesSql, type PgType } from './types.js';

const isOwn = (schema: string): string =>
  `${schema} in (select oid from pg_namespace where nspname !~ '^pg_' and nspname <> 'information_schema')`;

/** All the relations that hold or show rows. Those that are `shown` are the ones that a name without a schema finds. */
const relations = `with relation as (
  select c.oid, c.relname, c.relkind, c.relnamespace, c.relrowsecurity, c.relispartition,
    pg_table_is_visible(c.oid) as is_shown
  from pg_class c where c.relkind in ('r', 'p', 'v', 'm', 'f') and ${isOwn('c.relnamespace')}),
  shown as (select * from relation where is_shown)`;

/** Empty where the text does not tell which tables the function `p` uses. */
const functionBody = `case
  when p.prolang not in (select oid from pg_language where lanname in ('sql', 'plpgsql')) then ''
  when p.prosrc ~* '\\m(set\\s+(local|session|role|search_path|schema)|reset)\\M' then ''
  when p.prosrc = '' then coalesce(substring(pg_get_functiondef(p.oid) from '\\n(?:BEGIN ATOMIC|RETURN ).*'), '')
  else p.prosrc end`;

/** As that, for a trigger, whose body is not checked for names that lead out of the shown tables. */
const triggerBody = `case
  when p.prosrc ~* '\\m(execute|truncate)\\M' or exists (select from relation h where not h.is_shown
    and strpos(lower(p.prosrc), lower(h.relname)) > 0) then ''
  else ${functionBody} end`;

const rule = (column: string): string => `case when ${column} in ('c', 'n', 'd') then 'CASCADE' else 'NO ACTION' end`;

/** A write to a table may reach its partitions, its heirs and its parents, and is seen in them. */
const relatives = (
  own: string,
  other: string,
): string => `select s.relname, case when o.is_shown then quote_ident(o.relname) else '' end
  from pg_inherits i join shown s on s.oid = i.${own} join relation o on o.oid = i.${other}`;

const queries: Omit<CatalogueQueries, 'columnOf'> = {
  tables: `${relations} select relname, (relkind = 'v')::int, case when relkind = 'v' then pg_get_viewdef(oid) end,
    (relkind = 'f')::int, (relkind = 'f')::int, (relispartition or exists (select from pg_depend d
      where d.classid = 'pg_class'::regclass and d.objid = shown.oid and d.deptype = 'e'))::int from shown order by relname`,
  columns: `${relations} select s.relname, a.attname,
      format_type(a.atttypid, a.atttypmod) || repeat('[]', a.attndims - 1), a.atttypid,
      (not a.attnotnull)::int, (a.atthasdef or a.attidentity <> '')::int,
      (a.attidentity <> '' or coalesce(pg_get_expr(d.adbin, d.adrelid), '') like 'nextval(%')::int, (a.attgenerated <> '' or s.relkind = 'm')::int,
      (select json_agg(e.enumlabel order by e.enumsortorder)::text from pg_type t
        join pg_enum e on e.enumtypid in (t.oid, t.typelem, t.typbasetype) where t.oid = a.atttypid)
    from shown s join pg_attribute a on a.attrelid = s.oid and a.attnum > 0 and not a.attisdropped
    left join pg_attrdef d on d.adrelid = s.oid and d.adnum = a.attnum order by a.attnum`,
  uniqueKeys: `${relations} select s.relname, i.indexrelid, i.indisprimary::int, a.attname
    from shown s join pg_index i on i.indrelid = s.oid and i.indisunique and i.indisvalid and i.indpred is null
    cross join unnest(i.indkey::int2[]) with ordinality k (number, place)
    left join pg_attribute a on a.attrelid = s.oid and a.attnum = k.number
    where k.place <= i.indnkeyatts order by i.indexrelid, k.place`,
  foreignKeys: `${relations} select s.relname, f.oid, a.attname,
      case when t.is_shown then t.relname::text else t.oid::regclass::text end, b.attname,
      ${rule('f.confupdtype')}, ${rule('f.confdeltype')}
    from shown s join pg_constraint f on f.conrelid = s.oid and f.contype = 'f' join relation t on t.oid = f.confrelid
    cross join unnest(f.conkey, f.confkey) with ordinality k (own, other, place)
    join pg_attribute a on a.attrelid = s.oid and a.attnum = k.own
    join pg_attribute b on b.attrelid = t.oid and b.attnum = k.other order by f.oid, k.place`,
  // All that a write to a table sets off, each as SQL that names the tables which it reaches.
  triggers: `${relations} select s.relname, ${triggerBody}
      from shown s join pg_trigger g on g.tgrelid = s.oid and not g.tgisinternal join pg_proc p on p.oid = g.tgfoid
    union all select s.relname, case when exists (select from pg_depend d join relation h on h.oid = d.refobjid
        where d.classid = 'pg_rewrite'::regclass and d.objid = r.oid and not h.is_shown) then '' else pg_get_ruledef(r.oid) end
      from shown s join pg_rewrite r on r.ev_class = s.oid and r.ev_type <> '1'
    union all select s.relname, pg_get_expr(a.adbin, a.adrelid) from shown s join pg_attrdef a on a.adrelid = s.oid
      where exists (select from pg_depend d where d.classid = 'pg_attrdef'::regclass and d.objid = a.oid
        and d.refclassid = 'pg_proc'::regclass)
    union all select s.relname, '' from shown s join pg_constraint f on f.confrelid = s.oid
      join relation h on h.oid = f.conrelid and not h.is_shown where f.confupdtype in ('c', 'n', 'd') or f.confdeltype in ('c', 'n', 'd')
    union all ${relatives('inhrelid', 'inhparent')} union all ${relatives('inhparent', 'inhrelid')}`,
};

/**
 * An extension's immutable functions are left out, since some have the names of built-in ones. So are those that only
 * draw random values. A function in another language that is not volatile does not write, but may read anything.
 */
const functionsSql = `select p.proname, coalesce(nullif(${functionBody}, ''), case when p.provolatile <> 'v' then 'select current_setting' end)
  from pg_proc p where p.prokind = 'f' and ${isOwn('p.pronamespace')} and p.prorettype <> 'trigger'::regtype
    and not ((p.provolatile = 'i' or p.proname ~ '^(uuid_generate|gen_random|gen_salt)') and exists (select from pg_depend d
      where d.classid = 'pg_proc'::regclass and d.objid = p.oid and d.deptype = 'e'))`;

/** The SQL of a view in another schema is not followed, so it may lead to such a table. */
const sessionBoundSql = `${relations} select relname from relation where relrowsecurity or (relkind = 'v' and not is_shown)`;
const sessionFunctions =
  `current_setting current_user current_role current_schema current_schemas currval pg_backend_pid
  pg_current_xact_id txid_current inet_client_addr pg_has_role has_table_privilege pg_settings`.split(/\s+/);

/** The settings that can change a select's rows. */
const settingsSql = `select current_schema(), current_user, session_user, current_schemas(false)::text, (
    select string_agg(name || '=' || setting, ',' order by name) from pg_settings where name in ('TimeZone', 'DateStyle',
      'IntervalStyle', 'extra_float_digits', 'lc_monetary', 'lc_numeric', 'lc_time', 'default_text_search_config',
      'row_security', 'transform_null_equals', 'bytea_output'))`;

function columnOf(row: TextRow, types: ReadonlyMap<number, PgType>): SchemaColumn {
  const [name = '', type = '', oid, isNullable, hasDefault, isAutoIncrement, isComputed, labels] = row;
  const { kind = 'text', itemKind } = types.get(Number(oid)) ?? {};
  return {
    name,
    type,
    kind: type === 'bit(1)' ? 'boolean' : kind,
    itemKind,
    ...(labels && { enumLabels: JSON.parse(labels) as string[] }),
    isNullable: isNullable === '1',
    hasDefault: hasDefault === '1' && isComputed !== '1',
    isAutoIncrement: isAutoIncrement === '1',
    isComputed: isComputed === '1',
  };
}

/** The tables are those that the search path finds. The catalogue is open to every account. */
export async function readSchema(read: (sql: string) => Promise<TextRow[]>): Promise<DatabaseSchema> {
  const [settings = []] = await read(settingsSql);
  const usedTypes = `${relations} select atttypid from pg_attribute where attrelid in (select oid from shown)`;
  const types = new Map((await read(typesSql(usedTypes))).map(typeOf));
  const tables = await readTables(read, { ...queries, columnOf: (row) => columnOf(row, types) });
  const functions = (await read(functionsSql)).map(([name = '', body = '']) => ({ name, body }));
  return {
    name: settings[0] ?? '',
    tables,
    // After `set_config` the same SQL may give other rows, so it counts as a function that may do anything.
    functions: [...functions, { name: 'set_config', body: '' }],
    sessionBound: [...(await read(sessionBoundSql)).flat(), ...sessionFunctions],
    sessionSettings: JSON.stringify(settings),
  };
}
