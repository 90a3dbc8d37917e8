import type { Expression } from '@tybatis/mapper/tooling';

/** The steps of a path that stand for any item and any key of a collection. No property can have these names. */
export const itemStep = '[]';
export const keyStep = '[key]';

export type Path = readonly string[];

const sizeNames = ['size', 'length'];
const emptyNames = ['isEmpty', 'empty'];

export function literal(value: string | number | boolean | null): Expression {
  return { kind: 'literal', value };
}

export function property(target: Expression, name: string): Expression {
  return { kind: 'property', target, name };
}

function isExpression(value: unknown): value is Expression {
  return typeof value === 'object' && value !== null && 'kind' in value;
}

/** A copy with each direct operand replaced. The body of a projection has names of its own, and is left alone. */
export function mapOperands(expression: Expression, replace: (operand: Expression) => Expression): Expression {
  const map = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(map);
    return isExpression(value) ? replace(value) : value;
  };
  const entries = Object.entries(expression).map(([key, value]) => [key, key === 'body' ? value : map(value)] as const);
  return Object.fromEntries(entries) as Expression;
}

function operandsOf(expression: Expression): Expression[] {
  const operands: Expression[] = [];
  mapOperands(expression, (operand) => (operands.push(operand), operand));
  return operands;
}

export function allParts(expression: Expression): Expression[] {
  return [expression, ...operandsOf(expression).flatMap(allParts)];
}

function memberOf(expression: Expression, names: readonly string[]): Expression | undefined {
  const isMember = expression.kind === 'property' || (expression.kind === 'call' && expression.args.length === 0);
  return isMember && names.includes(expression.name) ? expression.target : undefined;
}

/** What `x.size()` or `x.length` measures. */
export function measured(expression: Expression): Expression | undefined {
  return memberOf(expression, sizeNames);
}

/** What `x.isEmpty()` or `x.empty` asks about. */
export function askedIfEmpty(expression: Expression): Expression | undefined {
  return memberOf(expression, emptyNames);
}

/** The value behind `x.toString()`, `x.name()` or `x.trim()`, which compares as they do. */
export function unwrapped(expression: Expression): Expression {
  const target = expression.kind === 'call' ? memberOf(expression, ['toString', 'name', 'trim']) : undefined;
  return target ? unwrapped(target) : expression;
}

function stepOf(expression: Expression): string | undefined {
  if (expression.kind === 'property') return expression.name;
  if (expression.kind === 'position') return itemStep;
  if (expression.kind === 'index') {
    const { index } = expression;
    return index.kind === 'literal' && typeof index.value === 'string' ? index.value : itemStep;
  }
  if (expression.kind !== 'call' || expression.args.length > 0) return undefined;
  const getter = /^(?:get|is)([A-Z])(.*)$/.exec(expression.name);
  return getter ? `${getter[1]?.toLowerCase() ?? ''}${getter[2] ?? ''}` : undefined;
}

/** The way from the parameter object to the value, if that is all the expression is. */
export function pathOf(expression: Expression): Path | undefined {
  if (expression.kind === 'name') return expression.name === '_parameter' ? [] : [expression.name];
  const step = stepOf(expression);
  if (step === undefined || !('target' in expression)) return undefined;
  const path = pathOf(expression.target);
  return path && [...path, step];
}

/** What `x.isGiven('name')` asks about. */
function askedIfGiven(expression: Expression): Expression | undefined {
  if (expression.kind !== 'call' || expression.name !== 'isGiven') return undefined;
  const [name] = expression.args;
  return name?.kind === 'literal' ? property(expression.target, String(name.value)) : undefined;
}

/** The parameters that an expression reads. A list whose size is asked counts as read itself. */
export function pathsIn(expression: Expression): Path[] {
  const path =
    (measured(expression) ?? askedIfEmpty(expression)) ? undefined : pathOf(askedIfGiven(expression) ?? expression);
  return path ? [path] : operandsOf(expression).flatMap(pathsIn);
}

/** Equal for two expressions that read the same value. */
export function keyOf(expression: Expression): string {
  const target = measured(expression);
  if (target) return `${keyOf(target)}.size`;
  return (
    pathOf(expression)?.join('.') ??
    JSON.stringify(expression, (_key, value: unknown) => (typeof value === 'bigint' ? String(value) : value))
  );
}
