import type { FilterRules } from '../filter-rules.js';
import { asciiLowerCase, wordSet } from './common.js';

export const sqliteFilters: FilterRules = {
  nameKey: asciiLowerCase,
  seesAllCommonTables: true,
  takesTableAfterIn: true,
  takesOnly: false,
  reservesReturning: true,
  listsTargetsAgain: false,
  longestTextLabel: Infinity,
  typesComparedValues: false,
  noTables: [],
  keyAliases: ['rowid', 'oid', '_rowid_'],
  rowSources: wordSet('json_each json_tree jsonb_each jsonb_tree'),
  tableReaders: new Set(),
  // RAISE works only in a trigger.
  failure: (text, column) => `'' like '' escape ('${text}' || typeof(${column}))`,
  failureMessage: /ESCAPE expression must be a single character/,
};
