import type { FilterRules } from './filter-rules.js';
import type { MigrationRules } from './migration-rules.js';
import type { TokenList } from './token-list.js';

/** How a run of text that starts with a quote is read. */
export interface Quote {
  readonly kind: 'string' | 'name';
  readonly closer: string;
  /** A backslash in it takes the next character with it. */
  readonly hasBackslashEscapes: boolean;
}

/** Where a string ends. It is not certain if the text ends first. */
export interface TaggedString {
  readonly end: number;
  readonly isCertain: boolean;
}

/** `pure` changes nothing, and depends only on its arguments and the clock. `unknown` may do anything. */
export type FunctionKind = 'pure' | 'aggregate' | 'unknown';

/** When one INSERT of several rows does what an INSERT for each row would. */
export interface MergedInsertSql {
  /**
   * A query that selects a row only if that holds for the table in this session. The row has the name of the column
   * whose values are generated and its position from 0, or NULLs. The path is the table, after any schema.
   */
  checkTable(path: readonly string[]): { readonly sql: string; readonly values: readonly string[] };
  /** The session remembers the first key that a statement generated, and not the last. */
  readonly remembersFirstKey: boolean;
}

/** What the table methods must know to write many rows in one statement. */
export interface TableWriteRules {
  /** A row of VALUES may say DEFAULT, so rows that give different columns can share an INSERT. */
  readonly hasDefaultInValues: boolean;
  /** The most placeholders in one statement. */
  readonly mostValues: number;
  /** Selects the most bytes that a statement may have, where that is a setting of the server. */
  readonly packetLimit?: string;
  /** Ends a select that must see the latest rows, and keep them for an update. */
  readonly lockingRead: string;
}

/** All that the mapper must know of one kind of database's SQL. */
export interface Dialect {
  /** In lower case, as in the name of a migration file: `001-start.mysql.sql`. */
  readonly name: string;

  /** By the character that opens each. */
  readonly quotes: Readonly<Record<string, Quote>>;
  /** Reads a string that a `$` or a letter opens at the position, as in `$tag$` or `E'`. Undefined if none does. */
  readonly taggedString?: (sql: string, at: number) => TaggedString | undefined;
  /** A block comment can hold another. */
  readonly nestsComments?: boolean;
  /** A sticky pattern for an operator, where those may hold `?` or `@`. Default: MySQL's and SQLite's. */
  readonly operator?: RegExp;
  /** A sticky pattern for what makes the rest of a line a comment. */
  readonly lineComment: RegExp;
  /** A sticky pattern for the opening of a comment whose text the server may run. */
  readonly executableComment: RegExp | undefined;
  /** A sticky pattern for a parameter other than a lone `?`. It would take a bound value that is meant for another. */
  readonly parameter: RegExp | undefined;
  /** A sticky pattern for a token that some versions or modes read in another way. None starts with a letter. */
  readonly doubtful: RegExp;

  /** Quotes a table's or a column's name, whatever it holds. */
  quoteName(name: string): string;
  /** The text as it must be written after the opening `quote`, or undefined if those quotes cannot hold it. */
  escapeIn(quote: string, text: string): string | undefined;
  /** What to write before and after an expression, so that `a` and `A` differ whatever its collation. */
  readonly exactValue: readonly [before: string, after: string];
  /** Last terms for ORDER BY, which keep tied rows in the order in which they were read. */
  readonly readingOrder: readonly string[];
  /** What follows the table's name in an INSERT that leaves every column to its default. */
  readonly defaultValues: string;
  /** What must stand before VALUES for a row to be given a key that the database would generate, if anything must. */
  readonly givenKeys?: string;
  /** What is known of a built-in function, by its name in lower case. */
  functionKind(name: string, argumentCount: number): FunctionKind;
  /** Whether a statement leaves something on the connection that the next borrower must not inherit. */
  changesSession(verb: string, statement: TokenList): boolean;

  /** `(a, b) in ((1, 2), (3, 4))` can use an index. */
  readonly indexesRowLists: boolean;
  /** WHERE can name an alias of the select list. */
  readonly allowsAliasesInWhere: boolean;
  /** A column's values all have the type that the server describes, and it describes expressions and views too. */
  readonly hasTypedColumns: boolean;
  /** The database can hold functions of its own, so a select may write. */
  readonly hasStoredFunctions: boolean;
  /** `"Name"` and `name` are two names. */
  readonly hasCaseInNames?: boolean;
  /** A list can be bound as one value. */
  readonly hasArrays?: boolean;
  /** `useGeneratedKeys` can give any column of the new row, and not only a counter. */
  readonly returnsAnyKey?: boolean;
  /**
   * Only where DDL or a procedure can end the transaction that it runs in. Selects names and counts of what the session
   * has run. A name with `rollback` in it counts rollbacks, and any other counts statements that may commit.
   */
  readonly endingCounters?: string;

  readonly tableWrites: TableWriteRules;
  /** Without it, queued inserts are sent one by one. */
  readonly mergedInserts: MergedInsertSql | undefined;
  readonly migrations: MigrationRules;
  /** Without them, a row filter refuses every statement. */
  readonly filters?: FilterRules;
}
