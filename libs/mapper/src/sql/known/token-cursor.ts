import { wordSet } from '../dialects/common.js';
import type { Tokens } from '../select-expressions.js';
import type { SqlToken } from '../tokenize.js';

/** Ends the reading of SQL that is outside the known grammar. The message is a phrase such as "it uses a variable". */
export class UnknownSql extends Error {}

/** Words that are never taken for a bare column or an alias, since some server gives them a meaning there. */
const reserved = wordSet(`
  all and as asc between by case collate cross default desc distinct else except exists fetch for force from full group
  having ignore in indexed inner intersect into is isnull join lateral left like limit lock minus natural not notnull
  offset on or order outer over partition procedure right select set straight_join table then union use using values
  when where window with`);

const deepestNesting = 100;

/** Reads tokens from left to right, and gives up at the first that its caller does not expect. */
export class TokenCursor {
  at = 0;
  #nesting = 0;

  constructor(readonly tokens: Tokens) {}

  peek(ahead = 0): SqlToken | undefined {
    return this.tokens[this.at + ahead];
  }

  since(start: number): Tokens {
    return this.tokens.slice(start, this.at);
  }

  /** Whether the next token is one of these keywords or symbols. */
  sees(...texts: string[]): boolean {
    const token = this.peek();
    return (token?.kind === 'word' || token?.kind === 'symbol') && texts.includes(token.value);
  }

  seesName(): boolean {
    const token = this.peek();
    return token?.kind === 'name' || (token?.kind === 'word' && !reserved.has(token.value));
  }

  take(...texts: string[]): boolean {
    const isThere = this.sees(...texts);
    if (isThere) this.at += 1;
    return isThere;
  }

  expect(...texts: string[]): void {
    if (!this.take(...texts)) this.giveUp();
  }

  /** Takes a token of one of these kinds, whatever it says. */
  expectKind(...kinds: SqlToken['kind'][]): SqlToken {
    const token = this.peek();
    if (!token || !kinds.includes(token.kind)) this.giveUp();
    this.at += 1;
    return token;
  }

  /** Reads what commas separate. */
  list<Item>(read: () => Item): Item[] {
    const items = [read()];
    while (this.take(',')) items.push(read());
    return items;
  }

  /** For a rule that can hold itself, so that no text overflows the stack. */
  nested<Result>(read: () => Result): Result {
    if ((this.#nesting += 1) > deepestNesting) throw new UnknownSql(`it nests more than ${deepestNesting} levels deep`);
    const result = read();
    this.#nesting -= 1;
    return result;
  }

  giveUp(): never {
    const token = this.peek();
    if (token?.kind === 'variable') throw new UnknownSql('it uses a variable');
    // A string or a number may be a caller's value, which must stay out of logs.
    const what = token?.kind === 'word' || token?.kind === 'symbol' ? token.value.toUpperCase() : token?.kind;
    throw new UnknownSql(`its syntax at ${what ?? 'the end'} is not known to be safe`);
  }
}
