import { isSymbol, isWord, type SqlToken } from '@tybatis/mapper/tooling';
import { isName } from './scope.js';

/** The tokens from `start` up to, but without, `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** The tokens of one statement, with the ways of moving among them that skip what is in parentheses. */
export class TokenList {
  readonly #partners = new Map<number, number>();

  constructor(readonly tokens: readonly SqlToken[]) {
    const open: number[] = [];
    tokens.forEach((token, at) => {
      if (isSymbol(token, '(')) open.push(at);
      const opener = isSymbol(token, ')') ? open.pop() : undefined;
      if (opener !== undefined) this.#partners.set(opener, at).set(at, opener);
    });
  }

  isWord(at: number, ...words: string[]): boolean {
    return isWord(this.tokens[at], ...words);
  }

  isSymbol(at: number, ...symbols: string[]): boolean {
    return symbols.some((symbol) => isSymbol(this.tokens[at], symbol));
  }

  /** The position after the token, or after the whole group that it opens. */
  after(at: number): number {
    return (this.isSymbol(at, '(') ? (this.#partners.get(at) ?? this.tokens.length) : at) + 1;
  }

  /** The position of the token, or of the opening of the group that it closes. */
  startOf(at: number): number {
    return this.isSymbol(at, ')') ? (this.#partners.get(at) ?? at) : at;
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

  valueAt(at: number): string {
    return this.tokens[at]?.value ?? '';
  }
}
