import { readClauses } from '../clauses.js';
import type { Dialect } from '../dialect.js';
import { readFrom, type TableReference } from '../from-clause.js';
import type { Tokens } from '../select-expressions.js';
import { TokenList, type Span } from '../token-list.js';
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

const unknownFrom = 'its FROM has more than tables, subqueries and plain joins';

/** What a select works out from the rows that passed its WHERE. */
export function outputsOf({ items, conditions, sorts }: SelectParts): Expression[] {
  return [...items.flatMap(({ expression }) => expression ?? []), ...conditions, ...sorts];
}

class SelectGrammar {
  readonly #list: TokenList;
  readonly #cursor: TokenCursor;
  readonly #expressions: ExpressionGrammar;
  /** How many aggregates of inner selects so far may belong to a select around them. */
  #doubts = 0;

  constructor(tokens: Tokens, dialect: Dialect) {
    this.#list = new TokenList(tokens);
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
    const tables = cursor.take('from') ? this.#from() : [];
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

  /** Checks the parts that the reader of FROM finds, and gives what the tables' columns are qualified with. */
  #from(): string[] {
    const list = this.#list;
    const start = this.#cursor.at;
    const blockEnd = list.find({ ...list.whole, start }, (at) => list.isSymbol(at, ')'));
    const end = readClauses(list, { start, end: blockEnd })[0]?.keywordAt ?? blockEnd;
    const { tables, isCertain } = readFrom(list, { start, end });
    if (!isCertain) throw new UnknownSql(unknownFrom);
    const names = tables.flatMap((table) => this.#table(table));
    this.#cursor.at = end;
    return names;
  }

  #table({ source, qualifierAt, on, end, start }: TableReference): string[] {
    const list = this.#list;
    const usingAt = list.find({ start, end }, (at) => list.isKeyword(at, 'using'));
    const endsWithUsing = usingAt === end || list.after(usingAt + 1) === end;
    // `a minus (select 1)` would pass for a table with an alias and the names of its columns.
    const namesColumns = qualifierAt !== undefined && list.isSymbol(qualifierAt + 1, '(');
    const isLateral = source.kind === 'query' && source.isLateral;
    if (source.kind === 'function' || isLateral || namesColumns || !endsWithUsing) throw new UnknownSql(unknownFrom);
    if (source.kind === 'query') this.#readWhole(source.body, () => this.#query());
    const inner = source.kind === 'group' ? source.tables.flatMap((table) => this.#table(table)) : [];
    if (on) this.#readWhole(on, () => this.#ofOneRow());
    return qualifierAt === undefined ? inner : [list.nameAt(qualifierAt).toLowerCase()];
  }

  #readWhole({ start, end }: Span, read: () => unknown): void {
    this.#cursor.at = start;
    read();
    if (this.#cursor.at !== end) this.#cursor.giveUp();
  }
}

/** Reads a whole select. It throws `UnknownSql` at anything that is not in the grammar. */
export function readSelectParts(tokens: Tokens, dialect: Dialect): SelectParts {
  return new SelectGrammar(tokens, dialect).statement();
}
