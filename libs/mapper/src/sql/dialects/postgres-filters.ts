import type { FilterRules } from '../filter-rules.js';
import { asciiLowerCase, wordSet } from './common.js';

const jsonSources = `array_elements array_elements_text each each_text object_keys populate_record populate_recordset
  to_record to_recordset`.split(/\s+/);

export const postgresFilters: FilterRules = {
  nameKey: (name, isQuoted) => (isQuoted ? name : asciiLowerCase(name)),
  seesAllCommonTables: false,
  takesTableAfterIn: false,
  takesOnly: true,
  reservesReturning: true,
  listsTargetsAgain: false,
  longestTextLabel: 0,
  typesComparedValues: true,
  noTables: [],
  keyAliases: [],
  rowSources: wordSet(`
    generate_series generate_subscripts json_table jsonb_path_query phraseto_tsquery plainto_tsquery regexp_matches
    regexp_split_to_table string_to_table to_tsquery unnest websearch_to_tsquery xmltable
    ${jsonSources.map((name) => `json_${name} jsonb_${name}`).join(' ')}`),
  tableReaders: wordSet(`
    connectby crosstab cursor_to_xml database_to_xml database_to_xml_and_xmlschema dblink dblink_exec dblink_open
    dblink_send_query query_to_xml query_to_xml_and_xmlschema schema_to_xml schema_to_xml_and_xmlschema table_to_xml
    table_to_xml_and_xmlschema ts_rewrite ts_stat`),
  failure: (text, column) => `cast(concat('${text}', left(cast(${column} as text), 0)) as boolean)`,
  failureMessage: /invalid input syntax for type boolean/,
};
