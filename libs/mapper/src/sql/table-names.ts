import type { InsertShape } from './insert-shape.js';
import { isName, isSymbol, isWord, type SqlToken } from './tokenize.js';

/** The names in some SQL, in lower case and without their database. */
export interface SqlNames {
  /** Every name. Whatever the syntax, no table that the SQL uses directly is missing here. */
  readonly mentioned: ReadonlySet<string>;
  /** The names that stand where a table must. */
  readonly tables: ReadonlySet<string>;
  /** The databases that those are said to be in. */
  readonly databases: ReadonlySet<string>;
  /** The names before an opening parenthesis. */
  readonly called: ReadonlySet<string>;
  /** Those of them that follow a database's name, as no built-in function does. */
  readonly calledElsewhere: ReadonlySet<string>;
}

const beforeTable = 'low_priority delayed high_priority ignore or rollback abort replace fail into lateral only'.split(
  ' ',
);
const afterTables = 'select values where group having order limit window set returning into'.split(' ');

function nameOf(token: SqlToken | undefined): string | undefined {
  return isName(token) ? token.value.toLowerCase() : undefined;
}

/** Where the last part of a dotted name is. */
function lastPart(tokens: readonly SqlToken[], first: number): number {
  let at = first;
  while (isSymbol(tokens[at + 1], '.')) at += 2;
  return at;
}

function databasesAt(tokens: readonly SqlToken[], positions: readonly number[]): Set<string> {
  return new Set(positions.filter((at) => isSymbol(tokens[at - 1], '.')).map((at) => nameOf(tokens[at - 2]) ?? ''));
}

function namesCommonTable(tokens: readonly SqlToken[], at: number): boolean {
  if (isWord(tokens[at - 1], 'with', 'recursive')) return true;
  if (!isSymbol(tokens[at - 1], ',') || !isSymbol(tokens[at - 2], ')')) return false;
  return isSymbol(tokens[at + 1], '(') || (isWord(tokens[at + 1], 'as') && isSymbol(tokens[at + 2], '('));
}

function tablePositions(tokens: readonly SqlToken[]): number[] {
  const positions: number[] = [];
  // By depth. Outside a query, FROM belongs to a function such as EXTRACT.
  const clauses: ('query' | 'tables' | undefined)[] = [];
  let expectsTable = false;
  for (const [at, token] of tokens.entries()) {
    const { depth } = token;
    if (isSymbol(token, '(') || isSymbol(token, '[')) {
      clauses[depth + 1] = expectsTable ? 'tables' : undefined;
    } else if (expectsTable && !isWord(token, 'select', 'with', 'values', 'table')) {
      if (isWord(token, ...beforeTable)) continue;
      positions.push(lastPart(tokens, at));
      expectsTable = false;
    } else if (!isSymbol(tokens[at - 1], '.')) {
      const opensTables =
        isWord(token, 'table') ||
        (at === 0 && isWord(token, 'update', 'merge')) ||
        (isWord(token, 'from') && clauses[depth] === 'query' && !isWord(tokens[at - 1], 'distinct'));
      if (opensTables) clauses[depth] = 'tables';
      else if (isWord(token, 'with', 'delete', ...afterTables)) clauses[depth] = 'query';
      const continuesTables = isSymbol(token, ',') || isWord(token, 'join', 'straight_join');
      expectsTable = opensTables || (continuesTables && clauses[depth] === 'tables');
    }
  }
  return positions;
}

export function namesIn(tokens: readonly SqlToken[]): SqlNames {
  const mentioned = new Set<string>();
  const called = new Set<string>();
  const calledElsewhere = new Set<string>();
  const notTables = new Set(['dual']);
  for (const [at, token] of tokens.entries()) {
    // Under ANSI_QUOTES, text in double quotes is a name. So is any text directly after SQLite's IN.
    const isQuotedName = token.value.startsWith('"') || (token.kind === 'string' && isWord(tokens[at - 1], 'in'));
    const name = isQuotedName ? token.value.slice(1, -1).toLowerCase() : nameOf(token);
    if (name === undefined) continue;
    mentioned.add(name);
    if (isSymbol(tokens[at + 1], '(')) called.add(name);
    if (isSymbol(tokens[at + 1], '(') && isSymbol(tokens[at - 1], '.')) calledElsewhere.add(name);
    if (namesCommonTable(tokens, at)) notTables.add(name);
  }
  const positions = tablePositions(tokens).filter((at) => !isSymbol(tokens[at + 1], '('));
  const tables = positions.map((at) => nameOf(tokens[at]) ?? '').filter((name) => !notTables.has(name));
  return { mentioned, tables: new Set(tables), databases: databasesAt(tokens, positions), called, calledElsewhere };
}

export function joinedNames(parts: readonly SqlNames[]): SqlNames {
  const all = (key: keyof SqlNames): Set<string> => new Set(parts.flatMap((part) => [...part[key]]));
  return {
    mentioned: all('mentioned'),
    tables: all('tables'),
    databases: all('databases'),
    called: all('called'),
    calledElsewhere: all('calledElsewhere'),
  };
}

function insertTarget({ tablePath }: InsertShape): SqlNames {
  const path = tablePath.map((name) => name.toLowerCase());
  const target = new Set(path.slice(-1));
  return { ...namesIn([]), mentioned: target, tables: target, databases: new Set(path.slice(0, -1)) };
}

interface ChangingStatement {
  readonly tokens: readonly SqlToken[];
  readonly verb: string;
  readonly verbAt: number;
  readonly insert: InsertShape | undefined;
}

/**
 * The part of one statement that names the tables it changes, which is empty for a SELECT. Undefined for anything but
 * SELECT, INSERT, REPLACE, UPDATE, DELETE and MERGE.
 */
export function changedNames({ tokens: all, verb, verbAt, insert }: ChangingStatement): SqlNames | undefined {
  if (verb === 'select') return namesIn([]);
  if (insert) return insertTarget(insert);
  if (verb !== 'update' && verb !== 'delete' && verb !== 'merge') return undefined;
  const tokens = all.slice(verbAt);
  const end = tokens.findIndex(
    (token, at) =>
      token.depth === tokens[0]?.depth &&
      isWord(token, verb === 'merge' ? 'using' : 'set', 'where') &&
      !isSymbol(tokens[at - 1], '.'),
  );
  return namesIn(end < 0 ? tokens : tokens.slice(0, end));
}
