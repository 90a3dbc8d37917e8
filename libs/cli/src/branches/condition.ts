import { equal, holds, order, type Expression } from '@tybatis/mapper/tooling';
import { askedIfEmpty, keyOf, literal, measured, pathOf, property, unwrapped } from './expressions.js';

/** Stands for any value that the tests do not name. */
export const otherValue = Symbol('other');

/** A claim about one value, with the values that are worth trying for it. */
export interface Claim {
  readonly kind: 'claim';
  readonly subject: string;
  /** Equal for two claims that say the same of their subject. */
  readonly text: string;
  readonly candidates: readonly unknown[];
  /** Nothing is known of how it relates to other claims. */
  readonly isOpaque: boolean;
  /** It is about an order or a size. */
  readonly needsNumber?: boolean;
  /** For `subject == 'text'` or `subject == 1`, that value. */
  readonly namedValue?: unknown;
  holds(value: unknown): boolean;
}

export type Condition =
  | boolean
  | Claim
  | { readonly kind: 'not'; readonly operand: Condition }
  | { readonly kind: 'all' | 'any'; readonly operands: readonly Condition[] };

type Comparison = '==' | '<' | '<=' | '>' | '>=';

const mirrored = new Map<string, Comparison>(
  Object.entries({ '==': '==', '<': '>', '<=': '>=', '>': '<', '>=': '<=' }),
);

const orders: Record<Exclude<Comparison, '=='>, readonly number[]> = {
  '<': [-1],
  '<=': [-1, 0],
  '>': [1],
  '>=': [0, 1],
};

function compares(operator: Comparison, left: unknown, right: unknown): boolean {
  return operator === '==' ? equal(left, right) : orders[operator].includes(order(left, right));
}

export function not(operand: Condition): Condition {
  return typeof operand === 'boolean' ? !operand : { kind: 'not', operand };
}

export function all(operands: readonly Condition[]): Condition {
  return { kind: 'all', operands };
}

export function claimsIn(condition: Condition): Claim[] {
  if (typeof condition === 'boolean') return [];
  if (condition.kind === 'claim') return [condition];
  return condition.kind === 'not' ? claimsIn(condition.operand) : condition.operands.flatMap(claimsIn);
}

/** The property of a missing object is missing too. */
function about(subject: Expression, claim: Omit<Claim, 'kind' | 'subject' | 'isOpaque'>): Condition {
  const isOpaque = pathOf(measured(subject) ?? subject) === undefined;
  const own: Claim = { ...claim, kind: 'claim', subject: keyOf(subject), isOpaque };
  if (isOpaque || !('target' in subject)) return own;
  const hasNoOwner = comparison('==', subject.target, literal(null));
  return claim.holds(null) ? { kind: 'any', operands: [own, hasNoOwner] } : all([not(hasNoOwner), own]);
}

function truthOf(subject: Expression): Condition {
  return about(subject, {
    text: 'holds',
    candidates: [true, false],
    holds: (value) => value === otherValue || holds(value),
  });
}

function comparison(operator: Comparison, one: Expression, other: Expression): Condition {
  const [left, right] = [unwrapped(one), unwrapped(other)];
  if (right.kind !== 'literal') {
    if (left.kind === 'literal') return comparison(mirrored.get(operator) ?? operator, right, left);
    return truthOf({ kind: 'binary', operator, left, right });
  }
  const { value: bound } = right;
  if (left.kind === 'literal') return compares(operator, left.value, bound);
  const needsNumber = typeof bound === 'number' && (operator !== '==' || measured(left) !== undefined);
  const isNamed = operator === '==' && bound !== null && bound !== '' && !needsNumber;
  return about(left, {
    text: `${operator} ${typeof bound} ${String(bound)}`,
    needsNumber,
    candidates:
      typeof bound === 'number'
        ? [bound, bound + 1, bound - 1].filter((size) => size >= 0 || !measured(left))
        : [bound],
    namedValue: isNamed ? bound : undefined,
    holds: (value) => value !== otherValue && compares(operator, value, bound),
  });
}

function binaryCondition(test: Extract<Expression, { kind: 'binary' }>): Condition {
  const { operator, left, right } = test;
  if (operator === '&&' || operator === '||') {
    return { kind: operator === '&&' ? 'all' : 'any', operands: [conditionOf(left), conditionOf(right)] };
  }
  if (operator === '!=') return not(comparison('==', left, right));
  if (operator === 'not in') return not(binaryCondition({ ...test, operator: 'in' }));
  if (operator === 'in' && right.kind === 'list') {
    return { kind: 'any', operands: right.items.map((item) => comparison('==', left, item)) };
  }
  return mirrored.has(operator) ? comparison(operator as Comparison, left, right) : truthOf(test);
}

/** Helpers such as `StringUtils.isNotEmpty` mean the same in every library and application. */
function helperCondition(test: Extract<Expression, { kind: 'static' }>): Condition {
  const [value, other] = test.args ?? [];
  if (value && other && /^(?:is)?equals?$/i.test(test.name)) return comparison('==', value, other);
  const [isEmptiness, negation] = /^is(Not)?(?:Empty|Blank)$/.exec(test.name) ?? [];
  if (!value || other || isEmptiness === undefined) return truthOf(test);
  const isEmpty: Condition = {
    kind: 'any',
    operands: [null, ''].map((blank) => comparison('==', value, literal(blank))),
  };
  return negation ? not(isEmpty) : isEmpty;
}

/** A test as logic, so that tests which exclude each other are never taken together. */
export function conditionOf(test: Expression): Condition {
  const container = askedIfEmpty(test);
  if (container) return comparison('==', property(container, 'size'), literal(0));
  if (test.kind === 'literal') return holds(test.value);
  if (test.kind === 'unary' && test.operator === '!') return not(conditionOf(test.operand));
  if (test.kind === 'assign') return conditionOf(test.value);
  if (test.kind === 'binary') return binaryCondition(test);
  if (test.kind === 'static') return helperCondition(test);
  const [argument] = test.kind === 'call' ? test.args : [];
  if (test.kind !== 'call' || !argument) return truthOf(test);
  if (test.name === 'equals' || test.name === 'equalsIgnoreCase') return comparison('==', test.target, argument);
  const isMembership = test.name === 'contains' && test.target.kind === 'list';
  return isMembership
    ? binaryCondition({ kind: 'binary', operator: 'in', left: argument, right: test.target })
    : truthOf(test);
}
