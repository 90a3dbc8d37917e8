import type { Span, TokenList } from './token-list.js';
import type { SqlToken } from './tokenize.js';

/**
 * The rows that a condition lets through, as far as its text tells. `broken` is a condition that lacks a part, so that
 * the server would refuse it.
 */
export type Reach = 'all' | 'some' | 'none' | 'broken';

/** Tells of a condition that has no AND, OR or NOT at its top, where the caller knows better than the text. */
export type ReachOfTerm = (term: Span) => Reach | undefined;

const operatorWords = 'true false null is not like between and in div mod'.split(' ');
const deepestNesting = 64;
const comparisons: Readonly<Record<string, (order: number) => boolean>> = {
  '=': (order) => order === 0,
  '<=>': (order) => order === 0,
  '<>': (order) => order !== 0,
  '!=': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

function isConstant({ kind, value }: SqlToken): boolean {
  return kind === 'word' ? operatorWords.includes(value) : kind === 'number' || kind === 'string' || kind === 'symbol';
}

function literalOf({ kind, value }: SqlToken): number | string {
  if (kind === 'word') return value === 'true' ? 1 : 0;
  const text = kind === 'string' ? value.slice(1, -1) : value;
  return Number.isNaN(Number(text)) ? text : Number(text);
}

/** A constant that is not plainly false is taken for true. */
function isFalse([left, operator, right, ...rest]: readonly SqlToken[]): boolean {
  if (!left || rest.length > 0) return false;
  if (!operator) return literalOf(left) === 0;
  const holds = comparisons[operator.value];
  if (!holds || !right || operator.kind !== 'symbol') return false;
  const [one, other] = [literalOf(left), literalOf(right)];
  return !holds(one === other ? 0 : one < other ? -1 : 1);
}

function termReach(list: TokenList, term: Span): Reach {
  const { start, end } = term;
  if (list.isKeyword(end - 1, 'in')) return 'broken';
  // SQLite takes an empty list.
  if (list.isKeyword(end - 3, 'in') && list.isSymbol(end - 2, '(') && list.isSymbol(end - 1, ')')) {
    return list.isWord(end - 4, 'not') ? 'all' : 'none';
  }
  const tokens = list.slice(term);
  // Under ANSI_QUOTES a string in double quotes is a column, as in `"id" = 5`.
  const mayNameColumn = tokens.some(({ value }) => value.startsWith('"'));
  const left = list.nameFrom(start).end > start ? list.nameFrom(start) : { start, end: start + 1 };
  const textOf = (side: Span): string => JSON.stringify(list.slice(side).map(({ value }) => value));
  const isReflexive = list.isSymbol(left.end, '=', '<=>') && textOf(left) === textOf({ start: left.end + 1, end });
  if (isReflexive && tokens[0]?.kind !== 'placeholder') return 'all';
  if (mayNameColumn || !tokens.every(isConstant)) return 'some';
  return isFalse(tokens) ? 'none' : 'all';
}

/** The operands of an AND or OR, leaving alone the words inside a BETWEEN or a CASE. */
function operands(list: TokenList, span: Span, word: string, ...symbols: string[]): Span[] {
  let [cases, betweens] = [0, 0];
  return list.split(span, (at) => {
    if (list.isKeyword(at, 'case')) cases += 1;
    else if (cases > 0) cases -= list.isKeyword(at, 'end') ? 1 : 0;
    else if (list.isKeyword(at, 'between')) betweens += 1;
    else if (betweens > 0 && list.isKeyword(at, 'and')) betweens -= 1;
    else return list.isKeyword(at, word) || list.isSymbol(at, ...symbols);
    return false;
  });
}

/** `1 = 1` reaches all rows, `1 = 0 or 2 = 3` none, and `1 = 1 and id = ?` some. */
export function reachOf(list: TokenList, condition: Span, known: ReachOfTerm, depth = 0): Reach {
  const { start, end } = condition;
  if (end <= start) return 'broken';
  if (depth > deepestNesting) return 'some';
  const of = (part: Span): Reach => reachOf(list, part, known, depth + 1);
  const strongest = (parts: readonly Span[], ...order: Reach[]): Reach => {
    const reaches = new Set(parts.map(of));
    return order.find((reach) => reaches.has(reach)) ?? 'broken';
  };
  const alternatives = operands(list, condition, 'or');
  if (alternatives.length > 1) return strongest(alternatives, 'all', 'some', 'none');
  const demands = operands(list, condition, 'and', '&&');
  if (demands.length > 1) return strongest(demands, 'none', 'some', 'broken', 'all');
  if (list.isKeyword(start, 'not')) {
    const reach = of({ start: start + 1, end });
    return reach === 'all' ? 'none' : reach === 'none' ? 'all' : reach;
  }
  const isGroup = list.isSymbol(start, '(') && list.after(start) === end && !list.isQuery(condition);
  return isGroup ? of(list.inside(start)) : (known(condition) ?? termReach(list, condition));
}
