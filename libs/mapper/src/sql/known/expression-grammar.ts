import type { Dialect } from '../dialect.js';
import type { Tokens } from '../select-expressions.js';
import { isSymbol, isWord } from '../tokenize.js';
import { UnknownSql, type TokenCursor } from './token-cursor.js';

export interface AggregateCall {
  readonly name: string;
  readonly columns: readonly Tokens[];
  readonly hasSubquery: boolean;
}

/** What an expression is made of. */
export interface Expression {
  tokens: Tokens;
  /** Those outside its aggregates and subqueries, each with its qualifiers. */
  readonly columns: Tokens[];
  readonly aggregates: AggregateCall[];
  hasWindow: boolean;
  hasSubquery: boolean;
  /** In `(select max(price) from item)`, MAX is taken over the outer rows if `price` turns out to be their column. */
  mayAggregateOutside: boolean;
}

const prefixes = ['-', '+', '~', '!', 'not', 'binary', 'exists'];
const negatable = ['like', 'ilike', 'rlike', 'regexp', 'glob', 'between', 'in'];
const operators = [
  ...'= <=> < > <= >= <> != + - * / % & | ^ << >> && || -> ->> and or xor div mod escape'.split(' '),
  ...'~ ~* !~ !~* @> <@ #> #>> ?? ??| ??& @?? @@'.split(' '),
  ...negatable,
];
const constants = 'null true false current_date current_time current_timestamp localtime localtimestamp'.split(' ');
/** What can stand before a string, as in `date '2024-01-02'` and `_utf8mb4'x'`. */
const literalPrefix = /^(?:[xbn]|date|time|timestamp|_\w+)$/;
const intervalUnit = /^(?:_?(?:year|quarter|month|week|day|hour|minute|second|microsecond)){1,2}$/;
/** What can follow the first word of a type, as in `timestamp with time zone`. */
const typeWords = ['precision', 'varying', 'with', 'without', 'time', 'zone'];
const statefulName = /^(?:rownum|nextval|currval)$/;

function emptyExpression(): Expression {
  return { tokens: [], columns: [], aggregates: [], hasWindow: false, hasSubquery: false, mayAggregateOutside: false };
}

/** The expressions whose value depends on nothing but the rows that they are given, and the clock. */
export class ExpressionGrammar {
  /** `readSubquery` reads one without its parentheses, and tells whether it may aggregate the outer rows. */
  constructor(
    private readonly cursor: TokenCursor,
    private readonly dialect: Dialect,
    private readonly readSubquery: () => boolean,
  ) {}

  expression(): Expression {
    const [start, found] = [this.cursor.at, emptyExpression()];
    this.#into(found);
    found.tokens = this.cursor.since(start);
    return found;
  }

  /** What follows ORDER. */
  sorts(): Expression[] {
    this.cursor.expect('by');
    return this.cursor.list(() => this.#directed(this.expression()));
  }

  #directed<Term>(term: Term): Term {
    this.cursor.take('asc', 'desc');
    if (this.cursor.take('nulls')) this.cursor.expect('first', 'last');
    return term;
  }

  /** Which operator binds first changes nothing here, so all are alike. */
  #into(found: Expression): Expression {
    const { cursor } = this;
    return cursor.nested(() => {
      do {
        while (cursor.take(...prefixes));
        this.#operand(found);
        while (this.#suffix(found));
      } while (this.#operator());
      return found;
    });
  }

  /** A collation, a cast with `::`, or a subscript. */
  #suffix(found: Expression): boolean {
    const { cursor } = this;
    if (cursor.take('collate')) cursor.expectKind('word', 'name', 'string');
    else if (cursor.take('::')) {
      do cursor.expectKind('word', 'name');
      while (cursor.take('.'));
      while (cursor.take(...typeWords) || this.#typeSize());
    } else if (cursor.take('[')) {
      if (!cursor.sees(']')) cursor.list(() => this.#into(found));
      cursor.expect(']');
    } else return false;
    return true;
  }

  #operator(): boolean {
    const { cursor } = this;
    if (isWord(cursor.peek(1), 'time') && cursor.take('at')) for (const word of ['time', 'zone']) cursor.expect(word);
    else if (cursor.take('not')) cursor.expect(...negatable);
    else if (cursor.take('is')) {
      cursor.take('not');
      if (cursor.take('distinct')) cursor.expect('from');
    } else return cursor.take(...operators);
    return true;
  }

  #operand(found: Expression): void {
    const { cursor } = this;
    const [token, next] = [cursor.peek(), cursor.peek(1)];
    if (isSymbol(next, '(')) cursor.take('any', 'all', 'some');
    if (cursor.take('(')) this.#parenthesized(found);
    else if (cursor.take('case')) this.#case(found);
    else if (isWord(token, 'array') && isSymbol(next, '[')) cursor.at += 1;
    // As in `interval '1 day'`.
    else if (isWord(token, 'interval') && next?.kind === 'string' && /[a-z]/i.test(next.value)) cursor.at += 2;
    else if (cursor.take('interval')) {
      this.#into(found);
      if (!intervalUnit.test(cursor.peek()?.value ?? '')) cursor.giveUp();
      cursor.at += 1;
    } else if (token?.kind === 'word' && isSymbol(next, '(')) this.#call(found);
    else if (token?.kind === 'word' && next?.kind === 'string' && literalPrefix.test(token.value)) cursor.at += 2;
    else if (cursor.take(...constants)) return;
    else if (cursor.seesName()) found.columns.push(this.#column());
    // Strings side by side are one string on MySQL, and a string with its alias on SQLite.
    else if (token?.kind === 'string' && next?.kind === 'string') cursor.giveUp();
    else cursor.expectKind('number', 'string', 'placeholder');
  }

  #column(): Tokens {
    const { cursor } = this;
    const start = cursor.at;
    let last = cursor.expectKind('word', 'name');
    if (isWord(last, 'next', 'previous') && cursor.sees('value')) throw new UnknownSql('it uses a sequence');
    while (cursor.take('.')) last = cursor.expectKind('word', 'name');
    const tokens = cursor.since(start);
    if (cursor.sees('(')) throw unknownCall(tokens.map(({ value }) => value).join(''));
    if (last.kind === 'word' && statefulName.test(last.value)) throw new UnknownSql(`it uses ${last.value}`);
    return tokens;
  }

  #parenthesized(found: Expression): void {
    const { cursor } = this;
    if (cursor.sees('select', 'with')) {
      found.hasSubquery = true;
      if (this.readSubquery()) found.mayAggregateOutside = true;
    } else cursor.list(() => this.#into(found));
    cursor.expect(')');
  }

  #case(found: Expression): void {
    const { cursor } = this;
    if (!cursor.sees('when')) this.#into(found);
    while (cursor.take('when', 'then', 'else')) this.#into(found);
    cursor.expect('end');
  }

  #call(found: Expression): void {
    const { cursor } = this;
    const { value: name } = cursor.expectKind('word');
    cursor.expect('(');
    const inner = emptyExpression();
    const kind = this.dialect.functionKind(name, cursor.sees(')') ? 0 : this.#arguments(name, inner));
    if (kind === 'unknown') throw unknownCall(name);
    cursor.expect(')');
    if (isSymbol(cursor.peek(1), '(') && cursor.take('filter')) {
      for (const text of ['(', 'where']) cursor.expect(text);
      this.#into(inner);
      cursor.expect(')');
    }
    const isWindow = cursor.take('over');
    if (isWindow && cursor.sees('(')) this.window(inner);
    else if (isWindow) cursor.expectKind('word', 'name');

    const { columns, hasSubquery } = inner;
    if (kind === 'aggregate' && !isWindow) found.aggregates.push({ name, columns, hasSubquery });
    else for (const column of columns) found.columns.push(column);
    for (const aggregate of inner.aggregates) found.aggregates.push(aggregate);
    found.hasWindow ||= isWindow || inner.hasWindow;
    found.hasSubquery ||= hasSubquery;
    found.mayAggregateOutside ||= inner.mayAggregateOutside;
  }

  /** Gives their number. */
  #arguments(name: string, found: Expression): number {
    const { cursor } = this;
    if (cursor.take('*')) return 0;
    cursor.take('distinct', 'all');
    if (name === 'trim' && cursor.take('both', 'leading', 'trailing')) cursor.take('from');
    let count = 0;
    do {
      this.#into(found);
      count += 1;
      if (cursor.take('as', 'using') || (name === 'convert' && cursor.take(','))) this.#type();
    } while (cursor.take(',', 'from', 'for'));
    if (cursor.take('order')) this.#terms(found);
    if (cursor.take('separator')) cursor.expectKind('string', 'placeholder');
    return count;
  }

  #type(): void {
    const { cursor } = this;
    while (!cursor.sees(')')) {
      cursor.expectKind('word');
      this.#typeSize();
    }
  }

  #typeSize(): boolean {
    const { cursor } = this;
    if (!cursor.take('(')) return false;
    cursor.list(() => cursor.expectKind('number'));
    cursor.expect(')');
    return true;
  }

  #terms(found: Expression): void {
    this.cursor.expect('by');
    this.cursor.list(() => this.#directed(this.#into(found)));
  }

  /** A window's definition, with its parentheses. */
  window(found = emptyExpression()): Expression {
    const { cursor } = this;
    cursor.expect('(');
    if (cursor.take('partition')) this.#terms(found);
    if (cursor.take('order')) this.#terms(found);
    if (cursor.take('rows', 'range', 'groups')) while (!cursor.sees(')')) cursor.expectKind('word', 'number');
    cursor.expect(')');
    return found;
  }
}

function unknownCall(name: string): UnknownSql {
  return new UnknownSql(`it calls ${name}(), which may give another result each time`);
}
