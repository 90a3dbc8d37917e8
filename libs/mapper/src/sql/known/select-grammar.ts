import type { Dialect } from '../dialect.js';
import type { Tokens } from '../select-expressions.js';
import { isSymbol, isWord } from '../tokenize.js';
import { ExpressionGrammar, type AggregateCall, type Expression } from './expression-grammar.js';
import { TokenCursor, UnknownSql } from './token-cursor.js';

/** An item of a select list. A star has no expression. */
export interface SelectItem {
  /** With its alias. */
  readonly tokens: Tokens;
  readonly expression: Expression | undefined;
  /** In lower case. */
  readonly alias: string | undefined;
}

/** The expressions of one select. Of a compound select, they are those of its last branch. */
export interface SelectParts {
  readonly items: readonly SelectItem[];
  readonly groups: readonly Expression[];
  /** HAVING, and the definitions of named windows. */
  readonly conditions: readonly Expression[];
  readonly sorts: readonly Expression[];
}

interface Block extends SelectParts {
  /** What its own tables' columns are qualified with, in lower case. */
  readonly tables: readonly string[];
}

const modifiers = `all distinct distinctrow straight_join high_priority sql_cache sql_no_cache sql_small_result
  sql_big_result sql_buffer_result sql_calc_found_rows`.split(/\s+/);

/** What a select works out from the rows that passed its WHERE. */
export function outputsOf({ items, conditions, sorts }: SelectParts): Expression[] {
  return [...items.flatMap(({ expression }) => expression ?? []), ...conditions, ...sorts];
}

class SelectGrammar {
  readonly #cursor: TokenCursor;
  readonly #expressions: ExpressionGrammar;
  /** How many aggregates of inner selects so far may belong to a select around them. */
  #doubts = 0;

  constructor(tokens: Tokens, dialect: Dialect) {
    this.#cursor = new TokenCursor(tokens);
    this.#expressions = new ExpressionGrammar(this.#cursor, dialect, () => {
      const before = this.#doubts;
      this.#query();
      return this.#doubts > before;
    });
  }

  statement(): SelectParts {
    const cursor = this.#cursor;
    const parts = this.#query();
    if (cursor.take('for')) {
      cursor.expect('update', 'share');
      cursor.take('nowait');
    } else if (cursor.take('lock')) for (const word of ['in', 'share', 'mode']) cursor.expect(word);
    if (cursor.peek()) cursor.giveUp();
    return parts;
  }

  #query(): Block {
    const cursor = this.#cursor;
    return cursor.nested(() => {
      if (cursor.take('with')) this.#commonTables();
      let block = this.#branch();
      // Not EXCEPT or INTERSECT: a page of an EXCEPT can differ from its list on MySQL 8.4.
      while (cursor.take('union')) {
        this.#placeAggregates(block);
        cursor.take('all', 'distinct');
        block = this.#branch();
      }
      if (cursor.take('order')) block = { ...block, sorts: this.#expressions.sorts() };
      if (cursor.take('limit')) {
        cursor.expectKind('number', 'placeholder');
        if (cursor.take(',', 'offset')) cursor.expectKind('number', 'placeholder');
      }
      this.#placeAggregates(block);
      return block;
    });
  }

  /** An aggregate belongs to the innermost select that one of its columns comes from. */
  #placeAggregates(block: Block): void {
    const qualifiersOf = ({ columns }: AggregateCall): (string | undefined)[] =>
      columns.map((column) => column.at(-3)?.value.toLowerCase());
    for (const aggregate of outputsOf(block).flatMap(({ aggregates }) => aggregates)) {
      const qualifiers = qualifiersOf(aggregate);
      if (qualifiers.some((name) => name !== undefined && block.tables.includes(name))) continue;
      if (qualifiers.includes(undefined) || aggregate.hasSubquery) this.#doubts += 1;
      else if (qualifiers.length > 0) throw new UnknownSql('a subquery aggregates the rows of the select around it');
    }
  }

  #commonTables(): void {
    const cursor = this.#cursor;
    cursor.take('recursive');
    cursor.list(() => {
      cursor.expectKind('word', 'name');
      if (cursor.sees('(')) this.#names();
      cursor.expect('as');
      return this.#inParentheses();
    });
  }

  #inParentheses(): Block {
    this.#cursor.expect('(');
    const block = this.#query();
    this.#cursor.expect(')');
    return block;
  }

  #names(): void {
    const cursor = this.#cursor;
    cursor.expect('(');
    cursor.list(() => cursor.expectKind('word', 'name', 'string'));
    cursor.expect(')');
  }

  #branch(): Block {
    const cursor = this.#cursor;
    if (cursor.sees('(')) return this.#inParentheses();
    cursor.expect('select');
    while (cursor.take(...modifiers));
    const items = cursor.list(() => this.#item());
    const tables = cursor.take('from') ? this.#tables() : [];
    if (cursor.take('where')) this.#ofOneRow();
    const groups = cursor.take('group') && cursor.take('by') ? cursor.list(() => this.#ofOneRow()) : [];
    if (isWord(cursor.peek(1), 'rollup')) throw new UnknownSql('it has ROLLUP');
    const having = cursor.take('having') ? [this.#expressions.expression()] : [];
    const windows = cursor.take('window') ? cursor.list(() => this.#namedWindow()) : [];
    return { items, tables, groups, conditions: [...having, ...windows], sorts: [] };
  }

  #namedWindow(): Expression {
    this.#cursor.expectKind('word', 'name');
    this.#cursor.expect('as');
    return { ...this.#expressions.window(), hasWindow: true };
  }

  /** An aggregate in WHERE, ON or GROUP BY can only be that of a select around this one. */
  #ofOneRow(): Expression {
    const expression = this.#expressions.expression();
    if (expression.aggregates.length > 0) throw new UnknownSql('it has an aggregate in WHERE, ON or GROUP BY');
    return expression;
  }

  #item(): SelectItem {
    const cursor = this.#cursor;
    const start = cursor.at;
    let ahead = 0;
    while (isSymbol(cursor.peek(ahead + 1), '.')) ahead += 2;
    if (isSymbol(cursor.peek(ahead), '*')) {
      cursor.at += ahead + 1;
      return { tokens: cursor.since(start), expression: undefined, alias: undefined };
    }
    const expression = this.#expressions.expression();
    const alias = this.#alias();
    return { tokens: cursor.since(start), expression, alias };
  }

  #alias(): string | undefined {
    const cursor = this.#cursor;
    if (!cursor.take('as') && !cursor.seesName() && cursor.peek()?.kind !== 'string') return undefined;
    const { kind, value } = cursor.expectKind('word', 'name', 'string');
    return (kind === 'string' ? value.slice(1, -1) : value).toLowerCase();
  }

  #tables(): string[] {
    const cursor = this.#cursor;
    const names = this.#table();
    for (;;) {
      if (cursor.take('on')) this.#ofOneRow();
      else if (cursor.take('using')) this.#names();
      else if (this.#join()) names.push(...this.#table());
      else return names;
    }
  }

  #join(): boolean {
    const cursor = this.#cursor;
    if (cursor.take(',', 'straight_join', 'join')) return true;
    const start = cursor.at;
    while (cursor.take('natural', 'inner', 'cross', 'left', 'right', 'full', 'outer'));
    if (cursor.at > start) cursor.expect('join');
    return cursor.at > start;
  }

  #table(): string[] {
    const cursor = this.#cursor;
    const names = cursor.sees('(') ? this.#tablesInParentheses() : [this.#tableName()];
    const alias = this.#alias();
    while (cursor.take('use', 'force', 'ignore')) {
      cursor.expect('index', 'key');
      while (cursor.take('for', 'join', 'order', 'group', 'by'));
      this.#names();
    }
    return alias === undefined ? names : [alias];
  }

  #tableName(): string {
    const cursor = this.#cursor;
    if (!cursor.seesName()) cursor.giveUp();
    const first = cursor.expectKind('word', 'name');
    return (cursor.take('.') ? cursor.expectKind('word', 'name') : first).value.toLowerCase();
  }

  #tablesInParentheses(): string[] {
    const cursor = this.#cursor;
    let ahead = 1;
    while (isSymbol(cursor.peek(ahead), '(')) ahead += 1;
    if (isWord(cursor.peek(ahead), 'select', 'with')) {
      this.#inParentheses();
      return [];
    }
    cursor.expect('(');
    const names = cursor.nested(() => this.#tables());
    cursor.expect(')');
    return names;
  }
}

/** Reads a whole select. It throws `UnknownSql` at anything that is not in the grammar. */
export function readSelectParts(tokens: Tokens, dialect: Dialect): SelectParts {
  return new SelectGrammar(tokens, dialect).statement();
}
