import type { Dialect } from '../dialect.js';
import { doubled, inBackticks, wordSet } from './common.js';
import { sqliteFilters } from './sqlite-filters.js';
import { sqliteMigrations } from './sqlite-migrations.js';

const aggregates = wordSet('avg count group_concat json_group_array json_group_object string_agg sum total');

const pureFunctions = wordSet(`
  abs acos asin atan atan2 cast ceil ceiling char coalesce concat concat_ws cos cume_dist date datetime degrees
  dense_rank exp first_value floor format glob hex ifnull iif instr json json_array json_array_length json_each
  json_extract json_insert json_object json_patch json_quote json_remove json_replace json_set json_type json_valid
  julianday lag lead length like ln log log10 log2 lower ltrim mod nth_value ntile nullif octet_length percent_rank pi
  pow power printf quote radians rank replace reverse round row_number rtrim sign sin soundex sqrt strftime substr
  substring tan time timediff trim trunc typeof unhex unicode unixepoch upper`);

/** The SQL of SQLite. */
export const sqliteDialect: Dialect = {
  name: 'sqlite',

  quotes: {
    "'": { kind: 'string', closer: "'", hasBackslashEscapes: false },
    '"': { kind: 'name', closer: '"', hasBackslashEscapes: false },
    '`': { kind: 'name', closer: '`', hasBackslashEscapes: false },
    '[': { kind: 'name', closer: ']', hasBackslashEscapes: false },
  },
  lineComment: /--/y,
  executableComment: undefined,
  parameter: /\?\d+|[$:@#](?:::)*[\w$\u0080-\uffff]+/y,
  // A byte order mark is a space, but only between tokens.
  doubtful: /\ufeff/y,

  // A name in double quotes that matches no column would be taken for a string.
  quoteName: inBackticks,
  escapeIn(quote, text) {
    if (text.includes('\0')) return undefined;
    if (quote === '[') return text.includes(']') ? undefined : text;
    return doubled(quote, text);
  },
  exactValue: ['(', ') collate binary'],
  // The sort is stable.
  readingOrder: [],
  defaultValues: 'default values',
  functionKind(name, argumentCount) {
    // With several arguments these are LEAST and GREATEST.
    if (name === 'min' || name === 'max') return argumentCount > 1 ? 'pure' : 'aggregate';
    return aggregates.has(name) ? 'aggregate' : pureFunctions.has(name) ? 'pure' : 'unknown';
  },
  changesSession(verb, list) {
    if (verb === 'pragma') return list.tokens.some((_, at) => list.isSymbol(at, '=', '('));
    if (verb !== 'create') return verb === 'attach';
    // `create temp table t`, or `create table temp.t`.
    const head = list.slice({ start: 1, end: 8 });
    return (
      list.isWord(1, 'temp', 'temporary') ||
      head.some((_, at) => list.nameAt(at + 1).toLowerCase() === 'temp' && list.isSymbol(at + 2, '.'))
    );
  },

  indexesRowLists: false,
  allowsAliasesInWhere: true,
  hasTypedColumns: false,
  hasStoredFunctions: false,

  // A transaction that writes has the whole database to itself.
  tableWrites: { hasDefaultInValues: false, mostValues: 32_766, lockingRead: '' },
  mergedInserts: {
    // A trigger or a conflict clause can drop a row. A foreign key is checked at the end, when later rows exist too.
    checkTable: (path) => ({
      sql: `select c.name, c.cid from main.sqlite_schema t
        left join pragma_table_info(t.name, 'main') c
          on c.pk = 1 and not exists (select 1 from pragma_index_list(t.name, 'main') where origin = 'pk')
        where lower(?) = 'main' and t.name = ? collate nocase and t.type = 'table'
          and t.sql like 'create table%' and t.sql not like '%conflict%'
          and not exists (select 1 from main.sqlite_schema where type = 'trigger' and tbl_name = t.name collate nocase)
          and not exists (select 1 from temp.sqlite_schema where tbl_name = t.name collate nocase)
          and not exists (select 1 from pragma_foreign_key_list(t.name, 'main') where "table" = t.name collate nocase)`,
      values: ['main', ...path].slice(-2),
    }),
    remembersFirstKey: false,
  },
  migrations: sqliteMigrations,
  filters: sqliteFilters,
};
