import { isStatic, lastName, type EnumConstant, type Expression, type JavaType } from './syntax.js';
import { selfType, type TypeIndex } from './type-index.js';

/** A whole number is a bigint, so that a `long` stays exact. */
export type Constant = string | number | bigint | boolean | null;

/** What a name such as `Status.ON` or `LIMIT` leads to. */
export interface Member {
  readonly owner: JavaType;
  readonly constant?: EnumConstant | undefined;
  readonly value?: Expression | undefined;
}

const libraryConstants = new Map<string, Constant>([
  ['Boolean.TRUE', true],
  ['Boolean.FALSE', false],
  ['Integer.MAX_VALUE', 2n ** 31n - 1n],
  ['Integer.MIN_VALUE', -(2n ** 31n)],
  ['Long.MAX_VALUE', 2n ** 63n - 1n],
  ['BigDecimal.ZERO', 0n],
  ['BigDecimal.ONE', 1n],
  ['BigDecimal.TEN', 10n],
  ['BigInteger.ZERO', 0n],
  ['BigInteger.ONE', 1n],
  ['StringUtils.EMPTY', ''],
  ['StrUtil.EMPTY', ''],
  ['Constants.WRAPPER', 'ew'],
  ['Constants.ENTITY', 'et'],
]);
/** Calls that only box or widen their argument. */
const boxing =
  /^(?:(?:Integer|Long|Short|Byte|Double|Float|Boolean|BigDecimal|BigInteger)(?:\.valueOf)?|\((?:int|long|short|byte)\))$/;
const longestChain = 50;

function memberOf(index: TypeIndex, type: JavaType | undefined, name: string): Member | undefined {
  for (const { source: owner } of type ? index.lineage(selfType(type)) : []) {
    const constant = owner?.constants.find((each) => each.name === name);
    const field = owner?.fields.find((each) => each.name === name && (isStatic(each) || owner.kind === 'interface'));
    if (owner && (constant ?? field)) return { owner, constant, value: field?.initial };
  }
  return undefined;
}

export function findMember(index: TypeIndex, name: string, scope: JavaType): Member | undefined {
  const simple = lastName(name);
  const ownerOf = (path: string): string => path.slice(0, path.lastIndexOf('.'));
  if (simple !== name) return memberOf(index, index.get(index.fullName(ownerOf(name), scope)), simple);
  const owners: (JavaType | undefined)[] = [];
  for (let outer: JavaType | undefined = scope; outer; outer = outer.outer) owners.push(outer);
  const imports = scope.header.imports.filter((each) => [simple, '*'].includes(lastName(each)));
  owners.push(...imports.map((each) => index.get(ownerOf(each))));
  return owners.map((owner) => memberOf(index, owner, simple)).find(Boolean);
}

function operate(operator: string, left: Constant | undefined, right: Constant | undefined): Constant | undefined {
  if (left === undefined || right === undefined) return undefined;
  if (operator === '+' && (typeof left === 'string' || typeof right === 'string')) return `${left}${right}`;
  if (typeof left !== 'bigint' || typeof right !== 'bigint') return undefined;
  return { '+': left + right, '-': left - right, '*': left * right }[operator];
}

/** The value of a constant expression, or undefined if it is none. */
export function constantOf(
  index: TypeIndex,
  expression: Expression | undefined,
  scope: JavaType,
  depth = 0,
): Constant | undefined {
  if (!expression || depth > longestChain) return undefined;
  const inner = (part: Expression | undefined, owner = scope): Constant | undefined =>
    constantOf(index, part, owner, depth + 1);
  switch (expression.kind) {
    case 'literal':
      return expression.value;
    case 'name': {
      const member = findMember(index, expression.name, scope);
      return member
        ? inner(member.value, member.owner)
        : libraryConstants.get(expression.name.split('.').slice(-2).join('.'));
    }
    case 'operation': {
      const [first, ...rest] = expression.operands.map((operand) => inner(operand));
      if (rest.length > 0) return rest.reduce((left, right) => operate(expression.operator, left, right), first);
      return expression.operator === '-' && (typeof first === 'bigint' || typeof first === 'number')
        ? -first
        : undefined;
    }
    case 'new':
    case 'call': {
      const isBoxing = boxing.test(expression.name.replace(/^java\.\w+\./, '')) && expression.args.length === 1;
      return isBoxing ? inner(expression.args[0]) : undefined;
    }
    default:
      return undefined;
  }
}

/** A constant that is a string and not empty. Annotations use the empty string for "not given". */
export function textOf(index: TypeIndex, expression: Expression | undefined, scope: JavaType): string | undefined {
  const value = constantOf(index, expression, scope);
  return typeof value === 'string' && value !== '' ? value : undefined;
}
