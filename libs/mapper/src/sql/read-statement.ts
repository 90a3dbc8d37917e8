import { textCache } from '../base/text-cache.js';
import type { Dialect } from './dialect.js';
import { readInsertShape, type InsertShape } from './insert-shape.js';
import { splitStatements, type StatementSpan } from './split-statements.js';
import { changedNames, joinedNames, type SqlNames } from './table-names.js';
import { TokenList } from './token-list.js';
import { isWord, tokenize, type SqlToken, type TokenizedSql } from './tokenize.js';
import { readWith } from './with-clause.js';

const readVerbs = ['select', 'values', 'table', 'show', 'describe', 'desc', 'explain', 'do'];
const writeVerbs = ['insert', 'replace', 'update', 'delete', 'merge'];
const schemaVerbs = ['create', 'alter', 'drop', 'rename'];
const lockFunctions = /^(?:(?:get|release|is_free|is_used)_lock$|release_all_locks$|pg_(?:try_)?advisory_)/;
const writeTraces = new Set(['nextval', 'currval', 'lastval', 'setval', 'last_insert_id', 'found_rows', 'row_count']);

/** Passes over opening parentheses and WITH clauses. It stops at a WITH that cannot be read. */
function verbPosition(list: TokenList): number {
  for (let at = 0; ;) {
    // JDBC writes a call as `{call p()}` or `{? = call f()}`.
    while (at < list.tokens.length && list.tokens[at]?.kind !== 'word') at += 1;
    const end = readWith(list, { start: at, end: list.tokens.length })?.end ?? at;
    if (end === at) return at;
    at = end;
  }
}

/** What one statement is and does. All but its verb is worked out when first asked for. */
export class SqlStatement implements StatementSpan {
  readonly tokens: readonly SqlToken[];
  readonly start: number;
  readonly end: number;
  readonly list: TokenList;
  /** The first keyword, or the one after a WITH clause, in lower case. */
  readonly verb: string;
  /** The verb's position among the tokens. */
  readonly verbAt: number;
  /** A `write` changes rows and never commits by itself inside a transaction. An `other` may do anything. */
  readonly kind: 'read' | 'write' | 'other';
  /** The statements of its WITH clause that are no plain reads, as PostgreSQL allows. */
  readonly innerWrites: readonly SqlStatement[];
  readonly #text: string;
  #insert: InsertShape | undefined;
  #targets: SqlNames | undefined;
  #locks: boolean | undefined;
  #readsWriteTrace: boolean | undefined;

  /** `text` is what the span and its tokens point into. */
  constructor(text: string, { tokens, start, end }: StatementSpan) {
    this.#text = text;
    this.tokens = tokens;
    this.start = start;
    this.end = end;
    this.list = new TokenList(tokens);
    this.verbAt = verbPosition(this.list);
    this.verb = this.list.valueAt(this.verbAt);
    this.innerWrites = this.verbAt === 0 ? [] : this.#commonTables().filter(({ kind }) => kind !== 'read');
    this.kind = this.#readKind();
  }

  #commonTables(): SqlStatement[] {
    const { list } = this;
    const start = list.tokens.findIndex(({ kind }) => kind === 'word');
    return (readWith(list, { ...list.whole, start })?.tables ?? []).map(({ body }) => {
      const tokens = list.slice(body);
      return new SqlStatement(this.#text, { tokens, start: tokens[0]?.start ?? 0, end: tokens.at(-1)?.end ?? 0 });
    });
  }

  #readKind(): SqlStatement['kind'] {
    const { verb, tokens } = this;
    if (!readVerbs.includes(verb)) return writeVerbs.includes(verb) ? 'write' : 'other';
    const has = (...words: string[]): boolean => tokens.some((token) => isWord(token, ...words));
    // EXPLAIN ANALYZE runs its statement.
    if (verb === 'explain' && has('analyze', 'analyse') && has(...writeVerbs)) return 'other';
    return this.innerWrites.length > 0 ? 'write' : 'read';
  }

  /** Undefined for anything but an INSERT or REPLACE. */
  get insert(): InsertShape | undefined {
    if (this.verb !== 'insert' && this.verb !== 'replace') return undefined;
    return (this.#insert ??= readInsertShape(this.#text, this.list, this.verbAt));
  }

  /** The names among which are the tables that it changes: none for a SELECT, and undefined where they are unknown. */
  get targets(): SqlNames | undefined {
    if (this.innerWrites.length === 0) return (this.#targets ??= changedNames(this));
    const parts = [changedNames(this), ...this.innerWrites.map(({ targets }) => targets)];
    return parts.every((part) => part !== undefined) ? joinedNames(parts) : undefined;
  }

  /** It locks rows at any depth, or uses a named lock. */
  get locks(): boolean {
    return (this.#locks ??= this.tokens.some(({ kind, value }, at) => {
      if (kind !== 'word') return false;
      if (value === 'for') return this.list.isWord(this.list.skipWords(at + 1, 'no', 'key'), 'update', 'share');
      return value === 'lock' ? this.list.isWord(at + 1, 'in') : lockFunctions.test(value);
    }));
  }

  /** It uses a sequence, or what an earlier statement left behind, such as LAST_INSERT_ID(). No replica has those. */
  get readsWriteTrace(): boolean {
    return (this.#readsWriteTrace ??= this.tokens.some(({ kind, value }, at) => {
      if (kind !== 'word') return false;
      return value === 'next' || value === 'previous' ? this.list.isWord(at + 1, 'value') : writeTraces.has(value);
    }));
  }

  /** It calls PostgreSQL's `set_config`, after which the same SQL may give other rows. */
  get callsSetConfig(): boolean {
    return this.tokens.some(({ value }, at) => value === 'set_config' && this.list.isSymbol(at + 1, '('));
  }

  /** DDL on anything but a temporary table. */
  get changesSchema(): boolean {
    return schemaVerbs.includes(this.verb) && !this.list.isWord(this.verbAt + 1, 'temporary', 'temp');
  }

  /** What it does to the transaction as a whole. A rollback to a savepoint is none of these. */
  get transactionControl(): 'begin' | 'commit' | 'rollback' | undefined {
    const { verb, list, verbAt } = this;
    if (verb === 'start') return list.isWord(verbAt + 1, 'transaction') ? 'begin' : undefined;
    // BEGIN NOT ATOMIC opens a block.
    if (verb === 'begin') return list.isWord(verbAt + 1, 'not') ? undefined : 'begin';
    if (verb === 'commit' || verb === 'end') return 'commit';
    return (verb === 'rollback' || verb === 'abort') && !this.tokens.some((token) => isWord(token, 'to'))
      ? 'rollback'
      : undefined;
  }
}

export interface SqlText extends TokenizedSql {
  /** Without the empty ones. */
  readonly statements: readonly SqlStatement[];
}

/** Tokens take some twenty times the room of their text, so less is kept than of other things. */
const keptCharacters = 500_000;
const known = new WeakMap<Dialect, ReturnType<typeof textCache<SqlText>>>();

/** Reads the statements of a text. The latest texts are remembered, so every stage of a call can ask. */
export function readSql(sql: string, dialect: Dialect): SqlText {
  let texts = known.get(dialect);
  if (!texts) known.set(dialect, (texts = textCache(keptCharacters)));
  let text = texts.get(sql);
  if (!text) {
    const tokenized = tokenize(sql, dialect);
    const statements = splitStatements(tokenized.tokens, sql.length).map((span) => new SqlStatement(sql, span));
    texts.set(sql, (text = { ...tokenized, statements }));
  }
  return text;
}
