import type { Dialect } from '../dialect.js';
import type { TokenList } from '../token-list.js';
import { doubled, inBackticks, wordSet } from './common.js';
import { mysqlFilters } from './mysql-filters.js';
import { mysqlMigrations } from './mysql-migrations.js';

const aggregates = wordSet(`
  avg bit_and bit_or bit_xor count group_concat json_arrayagg json_objectagg max min st_collect std stddev stddev_pop
  stddev_samp sum var_pop var_samp variance`);

const pureFunctions = wordSet(`
  abs acos adddate addtime aes_decrypt aes_encrypt any_value ascii asin atan atan2 bin bin_to_uuid bit_count bit_length
  cast ceil ceiling char char_length character_length coalesce concat concat_ws conv convert convert_tz cos cot crc32
  cume_dist curdate current_date current_time current_timestamp curtime date date_add date_format date_sub datediff day
  dayname dayofmonth dayofweek dayofyear degrees dense_rank elt exp export_set extract field find_in_set first_value
  floor format from_base64 from_days from_unixtime greatest hex hour if ifnull inet6_aton inet6_ntoa inet_aton
  inet_ntoa insert instr is_uuid isnull json_array json_array_append json_contains json_contains_path json_depth
  json_extract json_insert json_keys json_length json_merge_patch json_merge_preserve json_object json_overlaps
  json_pretty json_query json_quote json_remove json_replace json_search json_set json_table json_type json_unquote
  json_valid json_value lag last_day lcase lead least left length ln localtime localtimestamp locate log log10 log2
  lower lpad ltrim make_set makedate maketime md5 microsecond mid minute mod month monthname now nth_value ntile nullif
  nvl oct octet_length ord percent_rank period_add period_diff pi point position pow power quarter quote radians rank
  regexp_instr regexp_like regexp_replace regexp_substr repeat replace reverse right round row_number rpad rtrim
  sec_to_time second sha sha1 sha2 sign sin soundex space sqrt st_asbinary st_asgeojson st_astext st_contains
  st_distance st_distance_sphere st_geomfromtext st_intersects st_within st_x st_y str_to_date strcmp subdate substr
  substring substring_index subtime sysdate tan time time_format time_to_sec timediff timestamp timestampadd
  timestampdiff to_base64 to_char to_days to_seconds trim truncate ucase unhex unix_timestamp upper utc_date utc_time
  utc_timestamp uuid_to_bin week weekday weekofyear year yearweek`);

const sessionVerbs = wordSet('use lock prepare execute xa handler flush backup');

/** MariaDB runs these outside a routine too, and what they set stays. */
const blockVerbs = ['declare', 'if', 'case', 'loop', 'while', 'repeat', 'for'];

function setsOnlyUserVariables(list: TokenList): boolean {
  return list.split({ ...list.whole, start: 1 }).every(({ start }) => {
    const target = list.tokens[start];
    // A placeholder there is an OUT parameter, which becomes a user variable.
    return target?.kind === 'placeholder' || (target?.kind === 'variable' && !target.value.startsWith('@@'));
  });
}

/** Matches the server's counters of statements that do not commit. */
const neverCommits =
  '^Com_(select|insert|update|delete|replace|do$|set_option|call|signal|resignal|get_diag|show|stmt|admin)' +
  '|savepoint|temporary|_sql$|immediate';

/** The SQL of MySQL and MariaDB. */
export const mysqlDialect: Dialect = {
  name: 'mysql',

  quotes: {
    "'": { kind: 'string', closer: "'", hasBackslashEscapes: true },
    '"': { kind: 'string', closer: '"', hasBackslashEscapes: true },
    '`': { kind: 'name', closer: '`', hasBackslashEscapes: false },
  },
  lineComment: /#|--(?![!-~\u0080-\uffff])/y,
  executableComment: /\/\*M?!\d*/y,
  parameter: undefined,
  // MariaDB reads `\N` as NULL, and `[a]` as a name in one mode. MySQL reads `$tag$` as a quote since 8.1.
  doubtful: /[\\[]|\$[\w\u0080-\uffff]*\$/y,

  quoteName: inBackticks,
  escapeIn(quote, text) {
    if (quote === '`') return text.includes('\0') ? undefined : doubled(quote, text);
    // A doubled quote stays inside the string in every SQL mode, which a quote after a backslash does not.
    return doubled(quote, text.replaceAll('\\', '\\\\').replaceAll('\0', '\\0'));
  },
  exactValue: ['cast(', ' as binary)'],
  // The sort keeps the order of ties only for a few rows. This is the one rising counter that both servers have.
  readingOrder: ['uuid_short()'],
  defaultValues: '() values ()',
  functionKind: (name) => (aggregates.has(name) ? 'aggregate' : pureFunctions.has(name) ? 'pure' : 'unknown'),
  changesSession(verb, list) {
    if (blockVerbs.includes(verb) || (verb === 'begin' && list.tokens.length > 2)) return true;
    if (verb === 'set') return !list.isWord(1, 'statement') && !setsOnlyUserVariables(list);
    return verb === 'create' ? list.isWord(list.skipWords(1, 'or', 'replace'), 'temporary') : sessionVerbs.has(verb);
  },

  indexesRowLists: true,
  allowsAliasesInWhere: false,
  hasTypedColumns: true,
  hasStoredFunctions: true,
  // Handler_rollback counts a deadlock that a procedure has caught, which runs no ROLLBACK statement.
  endingCounters: `show session status where variable_name = 'Handler_rollback'
    or left(variable_name, 4) = 'Com_' and value <> '0' and variable_name not regexp '${neverCommits}'`,

  tableWrites: {
    hasDefaultInValues: true,
    mostValues: 65_535,
    packetLimit: 'select @@max_allowed_packet',
    lockingRead: 'for update',
  },
  mergedInserts: {
    // Outside strict InnoDB, a value that is refused alone is altered to fit in any row after the first.
    checkTable(path) {
      const isTable = (schema: string, name: string): string =>
        `${schema} = ${path.length > 1 ? '?' : 'database()'} and ${name} = ?`;
      const sql = `select c.column_name, c.ordinal_position - 1 from information_schema.tables t
        left join (select distinct column_name, ordinal_position from information_schema.columns
          where ${isTable('table_schema', 'table_name')} and extra like '%auto_increment%') c on true
        where ${isTable('t.table_schema', 't.table_name')} and t.table_type = 'BASE TABLE' and t.engine = 'InnoDB'
          and instr(@@sql_mode, 'STRICT_') > 0 and not exists (select 1 from information_schema.triggers
            where ${isTable('event_object_schema', 'event_object_table')} and event_manipulation = 'INSERT')`;
      return { sql, values: [...path, ...path, ...path] };
    },
    remembersFirstKey: true,
  },
  migrations: mysqlMigrations,
  filters: mysqlFilters,
};
