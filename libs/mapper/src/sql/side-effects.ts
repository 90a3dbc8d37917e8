import type { Dialect } from './dialect.js';
import { wordSet } from './dialects/common.js';
import { readSql, type SqlText } from './read-statement.js';
import { isName, isSymbol, isWord, type SqlToken } from './tokenize.js';

/** Words that stand before a parenthesis without being called. One that is missing here only costs a precaution. */
const keywords = wordSet(`
  against all and any as between binary by case char columns decimal distinct else except exists from having in index
  intersect interval join key lateral like match not on or over partition row select some then union using values when
  where`);

/** Whether the SQL may call a function that the database itself holds. */
export function mayCallStoredFunction(sql: string, dialect: Dialect): boolean {
  if (!dialect.hasStoredFunctions) return false;
  const { tokens } = readSql(sql, dialect);
  return tokens.some((token, at) => {
    if (!isName(token) || !isSymbol(tokens[at + 1], '(')) return false;
    if (token.kind === 'name' || isSymbol(tokens[at - 1], '.')) return true;
    return !keywords.has(token.value) && dialect.functionKind(token.value, 1) === 'unknown';
  });
}

/** Whether the body of a routine may change or lock rows, itself or through a procedure. */
export function bodyMayWrite({ tokens, isCertain }: SqlText): boolean {
  if (!isCertain || tokens.length === 0) return true;
  return tokens.some(
    (token, at) =>
      isWord(token, 'update', 'delete', 'call', 'execute', 'merge') ||
      isWord(token, 'create', 'alter', 'drop', 'refresh', 'copy', 'notify') ||
      // With a parenthesis, these are functions on text and numbers.
      (isWord(token, 'insert', 'replace', 'truncate') && !isSymbol(tokens[at + 1], '(')),
  );
}

const connectionFunctions = ['connection_id', 'last_insert_id', 'found_rows', 'row_count', 'lastval'];

/** Whether the SQL uses what its connection holds: a variable, or LAST_INSERT_ID() and its like. */
export function usesConnectionState({ tokens }: SqlText): boolean {
  return tokens.some(
    (token, at) =>
      token.kind === 'variable' ||
      (isWord(token, ...connectionFunctions) && isSymbol(tokens[at + 1], '(')) ||
      (isWord(token, 'previous') && isWord(tokens[at + 1], 'value')),
  );
}

/**
 * Whether the SQL does nothing but give values to settings with a dot in their names, as in `set local app.tenant = 1`
 * or `select set_config('app.tenant', ?, true)`. Those change no row, and not which table a name stands for.
 */
export function setsOnlyCustomSettings({ statements, isCertain }: SqlText): boolean {
  return (
    isCertain &&
    statements.every(({ verb, list, tokens, callsSetConfig }) => {
      if (verb === 'set') return list.isWord(1, 'local') && list.isSymbol(3, '.');
      const isHarmless = (token: SqlToken, at: number): boolean => {
        if (!isName(token) || !list.isSymbol(at + 1, '(')) return !isWord(token, 'from', 'into');
        return (
          token.value === 'set_config' && /^'\w+\.[\w.]+'$/.test(list.valueAt(at + 2)) && list.isSymbol(at + 3, ',')
        );
      };
      return verb === 'select' && callsSetConfig && tokens.every(isHarmless);
    })
  );
}
