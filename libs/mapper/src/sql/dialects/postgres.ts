import type { Dialect, TaggedString } from '../dialect.js';
import type { TokenList } from '../token-list.js';
import { doubled, wordSet } from './common.js';
import { postgresFilters } from './postgres-filters.js';
import { postgresMigrations } from './postgres-migrations.js';

const aggregates = wordSet(`
  array_agg avg bit_and bit_or bit_xor bool_and bool_or corr count covar_pop covar_samp every json_agg json_object_agg
  jsonb_agg jsonb_object_agg max min range_agg stddev stddev_pop stddev_samp string_agg sum var_pop var_samp variance`);

/** None returns a set, which would add rows. */
const pureFunctions = wordSet(`
  abs acos age array_append array_cat array_length array_lower array_position array_prepend array_remove array_replace
  array_to_json array_to_string array_upper ascii asin atan atan2 bit_length btrim cardinality cast cbrt ceil ceiling
  char_length character_length chr coalesce concat concat_ws convert_from convert_to cos cot cume_dist current_time
  current_timestamp date date_bin date_part date_trunc daterange decode degrees dense_rank div encode exp extract
  first_value floor format greatest initcap int4range int8range isempty isfinite json_array_length json_build_array
  json_build_object json_extract_path json_extract_path_text json_typeof jsonb_array_length jsonb_build_array
  jsonb_build_object jsonb_exists jsonb_extract_path jsonb_extract_path_text jsonb_insert jsonb_path_exists
  jsonb_path_query_array jsonb_path_query_first jsonb_pretty jsonb_set jsonb_strip_nulls jsonb_typeof justify_days
  justify_hours justify_interval lag last_value lead least left length ln localtime localtimestamp log log10 lower lpad
  ltrim make_date make_interval make_time make_timestamp make_timestamptz md5 mod now nth_value ntile nullif
  num_nonnulls num_nulls numrange octet_length percent_rank phraseto_tsquery pi plainto_tsquery position pow power
  quote_ident quote_literal radians rank regexp_like regexp_match regexp_replace regexp_split_to_array regexp_substr
  repeat replace reverse right round row_number row_to_json rpad rtrim setweight sha256 sha512 sign sin split_part sqrt
  starts_with string_to_array strpos substr substring tan timezone to_char to_date to_hex to_json to_jsonb to_number
  to_timestamp to_tsquery to_tsvector translate trim trunc ts_headline ts_rank ts_rank_cd tsrange tstzrange upper
  websearch_to_tsquery width_bucket`);

const sessionVerbs = wordSet('deallocate discard listen load prepare reset');
const dollarTag = /\$(?:[a-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/iy;
/** A string goes on in the next one if a line break, and no more than space and comments, lies between them. */
const continuation = /[ \t\f]*(?:--[^\n\r]*)?[\n\r](?:[ \t\n\r\f]|--[^\n\r]*[\n\r])*'/y;

function escapeStringAt(sql: string, start: number): TaggedString {
  for (let at = start + 2; at < sql.length; at += 1) {
    if (sql[at] === '\\' || sql.startsWith("''", at)) at += 1;
    else if (sql[at] === "'") {
      continuation.lastIndex = at + 1;
      if (!continuation.test(sql)) return { end: at + 1, isCertain: true };
      at = continuation.lastIndex - 1;
    }
  }
  return { end: sql.length, isCertain: false };
}

/** `$tag$...$tag$` and `E'...'`. */
function taggedString(sql: string, at: number): TaggedString | undefined {
  if (sql[at] !== '$') return /^e'/i.test(sql.slice(at, at + 2)) ? escapeStringAt(sql, at) : undefined;
  dollarTag.lastIndex = at;
  const tag = dollarTag.exec(sql)?.[0];
  if (tag === undefined) return undefined;
  const closerAt = sql.indexOf(tag, at + tag.length);
  return closerAt < 0 ? { end: sql.length, isCertain: false } : { end: closerAt + tag.length, isCertain: true };
}

/** A lone `?` is a placeholder, so an operator's own is doubled, as under JDBC. Only one with a rare sign may end in + or -. */
const plainSign = String.raw`(?:(?!--|/\*)[-+*/<>=])`;
const rareSign = String.raw`(?:\?\?|[~!@#%^&|\x60])`;
const operator = `::|:=|${plainSign}*${rareSign}(?:${plainSign}|${rareSign})*|${plainSign}+(?<![-+])`;

function quoteName(name: string): string {
  return `"${doubled('"', name)}"`;
}

function outlastsTransaction(list: TokenList): boolean {
  return !list.tokens.some((_, at) => list.isWord(at, 'commit') && list.isWord(at + 1, 'drop'));
}

function callsSetConfigForSession(list: TokenList): boolean {
  return list.tokens.some(({ value }, at) => {
    if (value !== 'set_config' || !list.isSymbol(at + 1, '(')) return false;
    const isLocal = list.items(at + 1)[2];
    return !isLocal || isLocal.end - isLocal.start > 1 || !list.isWord(isLocal.start, 'true');
  });
}

/** The SQL of PostgreSQL. */
export const postgresDialect: Dialect = {
  name: 'postgres',

  quotes: {
    "'": { kind: 'string', closer: "'", hasBackslashEscapes: false },
    '"': { kind: 'name', closer: '"', hasBackslashEscapes: false },
  },
  taggedString,
  lineComment: /--/y,
  nestsComments: true,
  executableComment: undefined,
  operator: new RegExp(operator, 'y'),
  parameter: /\$\d+/y,
  // `U&"d\0061ta"` is the name `data`. A lone carriage return ends a comment.
  doubtful: /(?<=u)&['"]|--[^\n\r]*\r(?!\n)/iy,

  quoteName,
  escapeIn: (quote, text) => (!`'"`.includes(quote) || text.includes('\0') ? undefined : doubled(quote, text)),
  exactValue: ['(cast(', ' as text) collate "C")'],
  readingOrder: ['row_number() over ()'],
  defaultValues: 'default values',
  givenKeys: 'overriding system value',
  functionKind: (name) => (aggregates.has(name) ? 'aggregate' : pureFunctions.has(name) ? 'pure' : 'unknown'),
  changesSession(verb, list) {
    if (verb === 'set') return !list.isWord(1, 'local', 'transaction', 'constraints');
    if (verb === 'declare') return list.tokens.some((_, at) => list.isWord(at, 'with') && list.isWord(at + 1, 'hold'));
    const makesTemporary = list.tokens.some(({ value }, at) => {
      if (value === 'pg_temp') return verb === 'create';
      const isModifier = value === 'temp' || value === 'temporary';
      return isModifier && list.isWord(at - 1, verb === 'select' ? 'into' : 'create', 'replace', 'local', 'global');
    });
    return sessionVerbs.has(verb) || (makesTemporary && outlastsTransaction(list)) || callsSetConfigForSession(list);
  },

  indexesRowLists: true,
  allowsAliasesInWhere: false,
  hasTypedColumns: true,
  hasStoredFunctions: true,
  hasCaseInNames: true,
  hasArrays: true,
  returnsAnyKey: true,

  tableWrites: { hasDefaultInValues: true, mostValues: 65_535, lockingRead: 'for update' },
  mergedInserts: {
    // A trigger, a rule, a policy or a function could look at the rows before. A foreign key is checked at the end, when
    // later rows exist too. No column is named, since RETURNING gives the keys whoever chose them.
    checkTable: (path) => ({
      sql: `select null, null from pg_class c where c.oid = to_regclass(?) and c.relkind = 'r'
        and not c.relhasrules and not c.relrowsecurity and not c.relispartition
        and not exists (select from pg_trigger where tgrelid = c.oid and not tgisinternal)
        and not exists (select from pg_constraint where conrelid = c.oid and confrelid = c.oid)
        and not exists (select from pg_depend part join pg_depend used using (classid, objid)
          where part.refclassid = 'pg_class'::regclass and part.refobjid = c.oid and used.refclassid = 'pg_proc'::regclass
            and part.classid in ('pg_attrdef'::regclass, 'pg_constraint'::regclass))`,
      values: [path.map(quoteName).join('.')],
    }),
    remembersFirstKey: false,
  },
  migrations: postgresMigrations,
  filters: postgresFilters,
};
