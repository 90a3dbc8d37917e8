import type { FilterRules } from '../filter-rules.js';

export const mysqlFilters: FilterRules = {
  // Whether letter case matters depends on the server and its file system.
  nameKey: (name) => name,
  seesAllCommonTables: false,
  takesTableAfterIn: false,
  takesOnly: false,
  reservesReturning: false,
  listsTargetsAgain: true,
  longestTextLabel: 255,
  typesComparedValues: false,
  noTables: ['dual'],
  keyAliases: ['_rowid'],
  rowSources: new Set(['json_table']),
  tableReaders: new Set(),
  // An overflow is an error in every SQL mode and under IGNORE.
  failure: (text, column) => `exp(length('${text}') * 1000 + coalesce(length(${column}), 0)) > 0`,
  failureMessage: /DOUBLE value is out of range/,
};
