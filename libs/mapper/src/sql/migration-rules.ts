import type { SqlStatement } from './read-statement.js';

/** One statement of a migration file. */
export interface FileStatement {
  /** With the comments before it, and without its delimiter. */
  readonly sql: string;
  /** Of an INSERT, REPLACE, UPDATE or DELETE only the verb is read, since a dump's rows would fill the memory. */
  readonly reading: SqlStatement;
  /** The lines of data that follow it. */
  readonly input?: string;
}

/** A lock that ends with the connection. */
export interface NamedLock {
  /** Selects the lock's name, which the others take as their one placeholder. */
  readonly name: string;
  /** Waits about a second, and selects 1 if it got the lock. */
  readonly take: string;
  readonly release: string;
  /** Selects 0 while somebody holds it. */
  readonly isFree: string;
}

/** How a database's own client reads a file, beyond its quotes and comments. */
export interface ClientRules {
  /** A sticky pattern for a command, at the start of a statement, that only the client could carry out. */
  readonly command: RegExp;
  /** A sticky pattern for the whole of such a command that changes nothing in the database, and is left out. */
  readonly idleCommand?: RegExp;
  /** Whether the lines after the statement, up to one of `\.`, are its data. */
  readonly takesInput?: (statement: SqlStatement) => boolean;
  /** A sticky pattern for a statement that the end of its line ends. */
  readonly lineStatement?: RegExp;
  /** What ends a statement besides the delimiter. */
  readonly terminators: readonly string[];
  /** Where files need not be UTF-8: whether this one, read as Latin-1, is meant to be sent byte for byte. */
  readonly holdsBytes?: (text: string) => boolean;
  /** Follows the advice to save a file as UTF-8. */
  readonly bytesAdvice?: string;
  /** Where a setting can make a backslash in a string an ordinary character. */
  readonly backslashes?: {
    /** Selects 1 if it is one in this session. */
    readonly arePlain: string;
    /** Gives a function that is shown each statement of a file in turn, and says whether it is one afterwards. */
    readonly follow: (arePlain: boolean) => (statement: SqlStatement) => boolean;
  };
}

/** For a file that is applied in steps, because some of its statements commit. */
export interface StepRules {
  /** Makes statements wait for a COMMIT. Unlike BEGIN, it leaves the session's table locks alone. */
  readonly holdCommits: string | undefined;
  /** Lets go of what a file may have left held. */
  readonly finish: string;
  /** The statement can undo `holdCommits`. */
  resumesCommits(statement: SqlStatement): boolean;
  /** The statement can keep the session's later writes from the replicas. */
  stopsReplication(statement: SqlStatement): boolean;
  /** The statement can end the open transaction. */
  mayCommit(statement: SqlStatement): boolean;
  /** It changes nothing but the session, in a way that can be repeated. */
  isSetting(statement: SqlStatement): boolean;
  /** The statement did nothing, and was refused only because a transaction is open. */
  needsCommitFirst(statement: SqlStatement, driverError: unknown): boolean;
}

/** For a database that cannot switch foreign keys inside a transaction. */
export interface ForeignKeyRules {
  /** Whether a file runs without foreign keys: because it says so, or because they would destroy rows. */
  offFor(statements: readonly SqlStatement[], parents: readonly string[]): 'asked' | 'needed' | undefined;
  /** Selects the names of the tables that others refer to, in lower case. */
  readonly parents: string;
  readonly turnOff: string;
  /** Selects the names of the tables that refer to others. */
  readonly tables: string;
  /** Takes a table. Selects each table that it refers to in vain, and in how many rows. */
  readonly orphans: string;
}

/** What migrations must know of a database. */
export interface MigrationRules {
  /** Selects the name that the history table is qualified with, where a migration can move to another database. */
  readonly currentDatabase: string | undefined;
  /** Selects a row if the table that its one placeholder names exists. */
  readonly findTable: string;
  /** Follows the columns in the history table's CREATE TABLE. */
  readonly tableOptions: string;
  /** Without one, a write transaction must itself keep other writers out. */
  readonly lock: NamedLock | undefined;
  readonly client: ClientRules;
  /** Without these, a file is applied whole, in one transaction. */
  readonly steps?: StepRules;
  /** Where only some files need `steps`: whether this one does. It then keeps its own BEGIN and COMMIT. */
  readonly needsSteps?: (statements: readonly FileStatement[]) => boolean;
  readonly foreignKeys?: ForeignKeyRules;
  /** For a statement that the one transaction cannot hold: it runs after the commit, or it is left out. */
  readonly outsideTransaction?: (statement: SqlStatement) => 'after' | 'never' | undefined;
}
