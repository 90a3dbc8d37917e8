import { isName, isSymbol, isWord, type SqlToken } from './tokenize.js';

/** The tokens from `start` up to, but without, `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** The tokens of one statement, with the ways of moving among them that skip what is in parentheses or brackets. */
export class TokenList {
  #partners: Int32Array | undefined;

  constructor(readonly tokens: readonly SqlToken[]) {}

  /** The position of the other parenthesis of a pair. Most statements are never asked, so pairs are found late. */
  #partner(at: number): number | undefined {
    if (!this.#partners) {
      const partners = new Int32Array(this.tokens.length).fill(-1);
      const open: number[] = [];
      this.tokens.forEach((token, position) => {
        if (isSymbol(token, '(') || isSymbol(token, '[')) open.push(position);
        const opener = isSymbol(token, ')') || isSymbol(token, ']') ? open.pop() : undefined;
        if (opener !== undefined) [partners[opener], partners[position]] = [position, opener];
      });
      this.#partners = partners;
    }
    const partner = this.#partners[at];
    return partner === -1 ? undefined : partner;
  }

  get whole(): Span {
    return { start: 0, end: this.tokens.length };
  }

  slice({ start, end }: Span): readonly SqlToken[] {
    return this.tokens.slice(start, end);
  }

  isWord(at: number, ...words: string[]): boolean {
    return isWord(this.tokens[at], ...words);
  }

  /** One of the words, where it cannot be a name: beside a dot even a reserved word is one. */
  isKeyword(at: number, ...words: string[]): boolean {
    return this.isWord(at, ...words) && !this.isSymbol(at - 1, '.') && !this.isSymbol(at + 1, '.');
  }

  /** The first position from `start` on that holds none of the words. */
  skipWords(start: number, ...words: string[]): number {
    let at = start;
    while (this.isWord(at, ...words)) at += 1;
    return at;
  }

  isSymbol(at: number, ...symbols: string[]): boolean {
    return symbols.some((symbol) => isSymbol(this.tokens[at], symbol));
  }

  /** The position after the token, or after the whole group that it opens. */
  after(at: number): number {
    return (this.isSymbol(at, '(', '[') ? (this.#partner(at) ?? this.tokens.length) : at) + 1;
  }

  /** The position of the token, or of the opening of the group that it closes. */
  startOf(at: number): number {
    return this.isSymbol(at, ')', ']') ? (this.#partner(at) ?? at) : at;
  }

  inside(opener: number): Span {
    return { start: opener + 1, end: this.after(opener) - 1 };
  }

  /** The position of the parenthesis that encloses the token, or -1. */
  openerOf(at: number): number {
    let before = at - 1;
    while (before >= 0 && !this.isSymbol(before, '(')) before = this.startOf(before) - 1;
    return before;
  }

  /** The first position outside parentheses that passes the test, or else the span's end. */
  find({ start, end }: Span, test: (at: number) => boolean): number {
    let at = start;
    while (at < end && !test(at)) at = this.after(at);
    return Math.min(at, end);
  }

  split(span: Span, isSeparator = (at: number): boolean => this.isSymbol(at, ',')): Span[] {
    const parts: Span[] = [];
    for (let start = span.start; start <= span.end;) {
      const end = this.find({ start, end: span.end }, isSeparator);
      parts.push({ start, end });
      start = end + 1;
    }
    return parts;
  }

  /** What the commas separate in the group that opens at the position. */
  items(opener: number): Span[] {
    const inside = this.inside(opener);
    return inside.end > inside.start ? this.split(inside) : [];
  }

  /** Whether the span is a query. `(select 1) union (select 2)` is one, and `(select 1) a join b` is not. */
  isQuery(span: Span): boolean {
    let { start, end } = span;
    while (this.isSymbol(start, '(')) {
      const next = this.after(start);
      if (next < end && !this.isWord(next, 'union', 'except', 'intersect', 'order', 'limit')) return false;
      ({ start, end } = this.inside(start));
    }
    return this.isKeyword(start, 'select', 'with', 'values', 'table');
  }

  /** The name, with any qualifiers, that starts at the position. It is empty where none does. */
  nameFrom(start: number): Span {
    if (!isName(this.tokens[start])) return { start, end: start };
    let end = start + 1;
    while (this.isSymbol(end, '.') && isName(this.tokens[end + 1])) end += 2;
    return { start, end };
  }

  /** The name, with any qualifiers, whose last token is at the position. */
  nameUpTo(last: number): Span {
    let start = last;
    while (this.isSymbol(start - 1, '.') && isName(this.tokens[start - 2])) start -= 2;
    return this.nameFrom(start);
  }

  /** For a place where only a name can stand. SQLite, and MySQL under ANSI_QUOTES, take a string there as one. */
  nameAt(at: number): string {
    const token = this.tokens[at];
    if (token?.kind !== 'string') return token?.value ?? '';
    const quote = token.value.charAt(0);
    return token.value.slice(1, -1).replaceAll(quote + quote, quote);
  }

  valueAt(at: number): string {
    return this.tokens[at]?.value ?? '';
  }
}
