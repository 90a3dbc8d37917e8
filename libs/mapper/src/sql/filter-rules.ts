/** What a row filter must know of one kind of database. */
export interface FilterRules {
  /** Two names of common tables are the same name when this gives the same for both. */
  nameKey(name: string, isQuoted: boolean): string;
  /** A common table can name itself and those after it, with or without RECURSIVE. */
  readonly seesAllCommonTables: boolean;
  /** `x in t` reads the table `t`. */
  readonly takesTableAfterIn: boolean;
  /** `only t` is the table `t`, and not an alias for a table called `only`. */
  readonly takesOnly: boolean;
  /** RETURNING is never an alias or a column. */
  readonly reservesReturning: boolean;
  /** In `delete from a using b`, `a` only points to one of the tables after USING. */
  readonly listsTargetsAgain: boolean;
  /** A selected expression without an alias is labelled with its text, up to this length. 0 where it is not. */
  readonly longestTextLabel: number;
  /** A bound string that passes through DISTINCT or UNION becomes text, which a column such as a UUID refuses. */
  readonly typesComparedValues: boolean;
  /** Bare words that can stand where a table does, and are none. */
  readonly noTables: readonly string[];
  /** Names by which a primary key can be set, whatever it is called. */
  readonly keyAliases: readonly string[];
  /** Built-in functions for FROM, whose rows come from their arguments alone. */
  readonly rowSources: ReadonlySet<string>;
  /** Built-in functions that read a table, or run a query, which they are given as text. */
  readonly tableReaders: ReadonlySet<string>;
  /**
   * A condition that fails the statement when it is worked out, and holds the text. It depends on the column, so that
   * no planner works it out early.
   */
  failure(text: string, column: string): string;
  /** Matches the server's message for that failure. */
  readonly failureMessage: RegExp;
}
