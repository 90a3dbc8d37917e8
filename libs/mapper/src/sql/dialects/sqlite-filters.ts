import type { FilterRules } from '../filter-rules.js';
import { asciiLowerCase, wordSet } from './common.js';

export const sqliteFilters: FilterRules = {
  nameKey: asciiLowerCase,
  seesAllCommonTables: true,
  takesTableAfterIn: true,
  listsTargetsAgain: false,
  longestTextLabel: Infinity,
  noTables: [],
  keyAliases: ['rowid', 'oid', '_rowid_'],
  rowSources: wordSet('json_each json_tree jsonb_each jsonb_tree'),
  tableReaders: new Set(),
  // The text is no JSON path, and the message quotes it.
  failure: (text, column) => `json_extract('{}', '${text}' || (${column} is null))`,
};
