import type { Span, TokenList } from './token-list.js';

const comparisons = ['=', '<', '>', '<=', '>=', '<>', '!=', '<=>'];
const endingSymbols = [',', '(', ')', '&&', '||', ':=', ...comparisons];
const endingWords = `
  and or xor not is in like between when then else case end select distinct from where on having by set update group
  order limit union except intersect join inner left right cross natural straight_join for lock as asc desc returning`
  .trim()
  .split(/\s+/);

/** Finds the operands of comparisons. Here `case` and its `end` pair up as parentheses do. */
export class Operands {
  readonly #list: TokenList;
  readonly #openers: number[] = [];
  readonly #partners = new Map<number, number>();

  constructor(list: TokenList) {
    this.#list = list;
    const open: number[] = [];
    for (const at of list.tokens.keys()) {
      const innermost = open.at(-1) ?? -1;
      const isInCase = list.isWord(innermost, 'case');
      if (innermost >= 0 && (isInCase ? list.isKeyword(at, 'end') : list.isSymbol(at, ')'))) {
        this.#partners.set(innermost, at).set(at, innermost);
        open.pop();
      }
      this.#openers.push(open.at(-1) ?? -1);
      if (list.isSymbol(at, '(') || list.isKeyword(at, 'case')) open.push(at);
    }
  }

  isComparison(at: number): boolean {
    return this.#list.isSymbol(at, ...comparisons);
  }

  /** The position of the parenthesis or `case` that encloses the token, or -1. */
  openerOf(at: number): number {
    return this.#openers[at] ?? -1;
  }

  /** All of what a parenthesis or a `case` opens, with both its ends. */
  groupAt(opener: number): Span {
    return { start: opener, end: (this.#partners.get(opener) ?? opener) + 1 };
  }

  /** The operand that starts at the position. */
  from(start: number): Span {
    let end = start;
    while (end < this.#openers.length) {
      const partner = this.#partners.get(end) ?? -1;
      if (partner < end && this.#endsOperand(end)) break;
      end = Math.max(partner, end) + 1;
    }
    return { start, end };
  }

  /** The left operand of the operator at the position, which may have a NOT before it. */
  before(operator: number): Span {
    const end = this.#list.isWord(operator - 1, 'not') ? operator - 1 : operator;
    let start = end;
    while (start > 0) {
      const partner = this.#partners.get(start - 1) ?? start;
      if (partner >= start && this.#endsOperand(start - 1)) break;
      start = Math.min(partner, start - 1);
    }
    return { start, end };
  }

  #endsOperand(at: number): boolean {
    const list = this.#list;
    if (list.isWord(at, 'left', 'right') && list.isSymbol(at + 1, '(')) return false;
    return list.isSymbol(at, ...endingSymbols) || list.isKeyword(at, ...endingWords);
  }
}
