import { textCache } from '../../base/text-cache.js';
import type { BinaryOperator, Expression, UnaryOperator } from './expression.js';
import { expressionLimits, limitError, scanExpression, syntaxError, type ExpressionToken } from './scan-expression.js';

const loosestFirst: readonly (readonly BinaryOperator[])[] = [
  ['||'],
  ['&&'],
  ['|'],
  ['^'],
  ['&'],
  ['==', '!='],
  ['<', '<=', '>', '>=', 'in', 'not in'],
  ['<<', '>>', '>>>'],
  ['+', '-'],
  ['*', '/', '%'],
];
const strengths = new Map<string, number>(
  loosestFirst.flatMap((operators, strength) => operators.map((operator) => [operator, strength] as const)),
);
const unaryOperators: readonly UnaryOperator[] = ['!', '-', '+', '~'];
const positions = ['^', '|', '$', '*'] as const;
const selections = new Map(Object.entries({ '?': 'select', '^': 'first', $: 'last' } as const));
const current: Expression = { kind: 'variable', name: 'this' };

class Parser {
  readonly #source: string;
  readonly #tokens: readonly ExpressionToken[];
  #next = 0;
  #depth = 0;

  constructor(source: string) {
    this.#source = source;
    this.#tokens = scanExpression(source);
  }

  parse(): Expression {
    const expression = this.#sequence();
    if (this.#peek().kind !== 'end') this.#fail('an operator');
    return expression;
  }

  #peek(ahead = 0): ExpressionToken {
    return this.#tokens[this.#next + ahead] ?? { kind: 'end', text: '', at: this.#source.length };
  }

  #accept(text: string): boolean {
    const isThere = this.#peek().text === text;
    if (isThere) this.#next += 1;
    return isThere;
  }

  #expect(text: string): void {
    if (!this.#accept(text)) this.#fail(`"${text}"`);
  }

  #fail(expected: string): never {
    const { kind, text, at } = this.#peek();
    const hint = /^(?:AND|OR|NOT|IN)$/i.test(text) && kind === 'word' ? ` (write "${text.toLowerCase()}")` : '';
    const found = kind === 'end' ? 'the end' : `"${text.slice(0, 40)}"${hint}`;
    throw syntaxError(this.#source, at, `expected ${expected} but found ${found}`);
  }

  #word(): string {
    const { kind, text } = this.#peek();
    if (kind !== 'word') this.#fail('a name');
    this.#next += 1;
    return text;
  }

  #className(): string {
    let name = this.#word();
    while (this.#accept('.')) name += `.${this.#word()}`;
    return name;
  }

  #nested(parse: () => Expression): Expression {
    const { depth } = expressionLimits;
    if (++this.#depth > depth) throw limitError(this.#source, `is nested more than ${depth} levels deep`);
    const expression = parse();
    this.#depth -= 1;
    return expression;
  }

  #until<Item>(closer: string, parseItem: () => Item): Item[] {
    if (this.#accept(closer)) return [];
    const items = [parseItem()];
    while (this.#accept(',')) items.push(parseItem());
    this.#expect(closer);
    return items;
  }

  #items(closer: string): Expression[] {
    return this.#until(closer, () => this.#assignment());
  }

  #sequence(): Expression {
    const first = this.#assignment();
    const items = [first];
    while (this.#accept(',')) items.push(this.#assignment());
    return items.length === 1 ? first : { kind: 'sequence', items };
  }

  #closedBy(closer: string): Expression {
    const expression = this.#sequence();
    this.#expect(closer);
    return expression;
  }

  #assignment(): Expression {
    return this.#nested(() => {
      const target = this.#conditional();
      return this.#accept('=') ? { kind: 'assign', target, value: this.#assignment() } : target;
    });
  }

  #conditional(): Expression {
    const test = this.#binary(0);
    if (!this.#accept('?')) return test;
    const whenTrue = this.#nested(() => this.#conditional());
    this.#expect(':');
    return { kind: 'conditional', test, whenTrue, whenFalse: this.#nested(() => this.#conditional()) };
  }

  #binary(weakest: number): Expression {
    let left = this.#unary();
    while (true) {
      const isNotIn = this.#peek().text === '!' && this.#peek(1).text === 'in';
      const operator = isNotIn ? 'not in' : this.#peek().text;
      const strength = strengths.get(operator);
      if (strength === undefined || strength < weakest) return left;
      this.#next += isNotIn ? 2 : 1;
      left = { kind: 'binary', operator: operator as BinaryOperator, left, right: this.#binary(strength + 1) };
    }
  }

  #unary(): Expression {
    const operator = unaryOperators.find((sign) => this.#accept(sign));
    if (operator) return { kind: 'unary', operator, operand: this.#nested(() => this.#unary()) };
    let operand = this.#primary();
    while (true) {
      if (this.#accept('.')) operand = this.#member(operand);
      else if (this.#accept('[')) operand = this.#subscript(operand);
      else return this.#accept('instanceof') ? { kind: 'instanceof', operand, className: this.#className() } : operand;
    }
  }

  #member(target: Expression): Expression {
    if (this.#accept('(')) return { kind: 'scoped', mode: 'within', target, body: this.#closedBy(')') };
    if (this.#accept('{')) {
      const mode = selections.get(this.#peek().text);
      if (mode) this.#next += 1;
      return { kind: 'scoped', mode: mode ?? 'project', target, body: this.#closedBy('}') };
    }
    const name = this.#word();
    return this.#accept('(')
      ? { kind: 'call', target, name, args: this.#items(')') }
      : { kind: 'property', target, name };
  }

  #subscript(target: Expression): Expression {
    const position = this.#peek(1).text === ']' ? positions.find((sign) => this.#accept(sign)) : undefined;
    if (position === undefined) return { kind: 'index', target, index: this.#closedBy(']') };
    this.#expect(']');
    return { kind: 'position', target, position };
  }

  #primary(): Expression {
    const { kind, literal } = this.#peek();
    if (literal) {
      this.#next += 1;
      return literal;
    }
    if (this.#accept('(')) return this.#closedBy(')');
    if (this.#accept('{')) return { kind: 'list', items: this.#items('}') };
    if (this.#accept('[')) return this.#subscript(current);
    if (this.#accept('#')) return this.#afterHash();
    if (this.#accept('@')) return this.#static();
    if (kind !== 'word') this.#fail('a value');
    const name = this.#word();
    if (name === 'new' && this.#peek().kind === 'word') return this.#construction();
    return this.#accept('(') ? { kind: 'call', target: current, name, args: this.#items(')') } : { kind: 'name', name };
  }

  #afterHash(): Expression {
    if (this.#peek().kind === 'word') return { kind: 'variable', name: this.#word() };
    if (this.#accept('@')) {
      this.#className();
      this.#expect('@');
    }
    this.#expect('{');
    const entry = (): [Expression, Expression] => [
      this.#assignment(),
      this.#accept(':') ? this.#assignment() : { kind: 'literal', value: null },
    ];
    return { kind: 'map', entries: this.#until('}', entry) };
  }

  #static(): Expression {
    const className = this.#peek().text === '@' ? 'java.lang.Math' : this.#className();
    this.#expect('@');
    const name = this.#word();
    return this.#accept('(')
      ? { kind: 'static', className, name, args: this.#items(')') }
      : { kind: 'static', className, name };
  }

  #construction(): Expression {
    const className = this.#className();
    if (this.#accept('(')) return { kind: 'static', className, name: 'new', args: this.#items(')') };
    for (const sign of '[]{') this.#expect(sign);
    return { kind: 'list', items: this.#items('}') };
  }
}

// Generated mappers repeat a few expressions thousands of times.
const parsed = textCache<Expression>();

/** Throws INVALID_MAPPER, or LIMIT_EXCEEDED, with a reason that quotes the expression. */
export function parseExpression(source: string): Expression {
  let expression = parsed.get(source);
  if (expression === undefined) parsed.set(source, (expression = new Parser(source).parse()));
  return expression;
}
