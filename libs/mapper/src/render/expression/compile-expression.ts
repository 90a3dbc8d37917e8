import type { ErrorCode } from '../../base/codes.js';
import { messageOf, TybatisError, type SourceLocation } from '../../base/tybatis-error.js';
import type { BinaryOperator, Expression, UnaryOperator } from '../../model/syntax/expression.js';
import { parseExpression } from '../../model/syntax/parse-expression.js';
import { quoteSource } from '../../model/syntax/scan-expression.js';
import { failing, tryParse } from '../../model/syntax/try-parse.js';
import { arithmetic, complement, negate } from './arithmetic.js';
import { nameEvaluator, type Bindings, type Evaluate, type NameScope } from './bindings.js';
import { equal, order } from './compare.js';
import { listArgument, truthOf } from './convert.js';
import { instanceTest } from './instance-of.js';
import { methodCaller, propertyReader, readIndex } from './members.js';
import { findStatic } from './statics/find-static.js';
import { double, elementsOf, plain } from './values.js';

type Node<Kind> = Extract<Expression, { kind: Kind }>;

interface Context extends NameScope {
  /** Inside a projection or selection. */
  readonly hasElement: boolean;
  /** There, names are the element's; but OGNL reads those in arguments and indexes from the parameters. */
  readonly namesElement: boolean;
}

const isIn = (value: unknown, items: unknown): boolean => elementsOf(items).some((item) => equal(value, item));

const binaryOperations: Record<Exclude<BinaryOperator, '&&' | '||'>, (left: unknown, right: unknown) => unknown> = {
  ...arithmetic,
  '==': equal,
  '!=': (left, right) => !equal(left, right),
  '<': (left, right) => order(left, right) < 0,
  '<=': (left, right) => order(left, right) <= 0,
  '>': (left, right) => order(left, right) > 0,
  '>=': (left, right) => order(left, right) >= 0,
  in: isIn,
  'not in': (value, items) => !isIn(value, items),
};

const unaryOperations: Record<UnaryOperator, (operand: unknown) => unknown> = {
  '!': (operand) => !truthOf(operand),
  '-': negate,
  '+': (operand) => operand,
  '~': complement,
};

function isNull(node: Expression): boolean {
  return node.kind === 'literal' && node.value === null;
}

function property(target: Evaluate, name: string, isNullTest: boolean): Evaluate {
  const read = propertyReader(name, isNullTest);
  return (bindings) => read(target(bindings));
}

function nullTest(node: Expression, wantsNull: boolean, context: Context): Evaluate {
  const value =
    node.kind === 'property' ? property(compile(node.target, context), node.name, true) : compile(node, context);
  return (bindings) => ((value(bindings) ?? null) === null) === wantsNull;
}

function binary({ operator, left: leftNode, right: rightNode }: Node<'binary'>, context: Context): Evaluate {
  if ((operator === '==' || operator === '!=') && (isNull(leftNode) || isNull(rightNode))) {
    return nullTest(isNull(leftNode) ? rightNode : leftNode, operator === '==', context);
  }
  const [left, right] = [compile(leftNode, context), compile(rightNode, context)];
  if (operator === '&&' || operator === '||') {
    const stopsAt = operator === '||';
    return (bindings) => {
      const value = left(bindings);
      return truthOf(value) === stopsAt ? value : right(bindings);
    };
  }
  const operate = binaryOperations[operator];
  return (bindings) => operate(left(bindings), right(bindings));
}

function argument(node: Expression, context: Context): Evaluate {
  const value = compile(node, { ...context, namesElement: false });
  return (bindings) => plain(value(bindings));
}

function argumentList(nodes: readonly Expression[], context: Context): (bindings: Bindings) => unknown[] {
  const args = nodes.map((node) => argument(node, context));
  return (bindings) => args.map((arg) => arg(bindings));
}

function scoped({ mode, target: targetNode, body: bodyNode }: Node<'scoped'>, context: Context): Evaluate {
  const target = compile(targetNode, context);
  const body = compile(bodyNode, { ...context, hasElement: true, namesElement: true });
  return (bindings) => {
    const on = (element: unknown): unknown => {
      const outer = bindings.element;
      bindings.element = element;
      const value = body(bindings);
      bindings.element = outer;
      return value;
    };
    if (mode === 'within') return on(target(bindings));
    const elements = elementsOf(target(bindings));
    if (mode === 'project') return elements.map(on);
    const matches = (element: unknown): boolean => truthOf(on(element));
    if (mode === 'select') return elements.filter(matches);
    const at = mode === 'first' ? elements.findIndex(matches) : elements.findLastIndex(matches);
    return at < 0 ? [] : [elements[at]];
  };
}

function position(node: Node<'position'>, context: Context): Evaluate {
  const target = compile(node.target, context);
  return (bindings) => {
    const items = listArgument(target(bindings));
    return node.position === '*' ? items : items.at({ '^': 0, '|': items.length >> 1, $: -1 }[node.position]);
  };
}

function variable(name: string, { hasElement }: Context): Evaluate {
  if (name === 'this' && hasElement) return ({ element }) => element;
  if (name === 'this' || name === 'root') return ({ params }) => params;
  return ({ variables }) => variables?.get(name);
}

/** Only a `#variable` is really assigned. Anything else is a mistyped `==`, and must not change the caller's object. */
function assignment({ target, value: valueNode }: Node<'assign'>, context: Context): Evaluate {
  const value = compile(valueNode, context);
  if (target.kind !== 'variable') return value;
  return (bindings) => {
    const assigned = value(bindings);
    (bindings.variables ??= new Map()).set(target.name, assigned);
    return assigned;
  };
}

function compile(node: Expression, context: Context): Evaluate {
  const part = (child: Expression): Evaluate => compile(child, context);
  switch (node.kind) {
    case 'literal': {
      const value = node.form === 'decimal' ? double(Number(node.value)) : node.value;
      return () => value;
    }
    case 'name':
      return context.namesElement
        ? property(({ element }) => element, node.name, true)
        : nameEvaluator(node.name, context);
    case 'variable':
      return variable(node.name, context);
    case 'property': {
      const isOnRoot = node.target.kind === 'variable' && node.target.name === 'root';
      return isOnRoot ? nameEvaluator(node.name, context) : property(part(node.target), node.name, false);
    }
    case 'index': {
      const [target, index] = [part(node.target), argument(node.index, context)];
      return (bindings) => readIndex(target(bindings), index(bindings));
    }
    case 'position':
      return position(node, context);
    case 'call': {
      const [target, call, args] = [part(node.target), methodCaller(node.name), argumentList(node.args, context)];
      return (bindings) => call(target(bindings), args(bindings));
    }
    case 'static': {
      const access = findStatic(context.env.statics, node.className, node.name);
      const args = node.args && argumentList(node.args, context);
      return (bindings) => access(args?.(bindings));
    }
    case 'scoped':
      return scoped(node, context);
    case 'unary': {
      const [operate, operand] = [unaryOperations[node.operator], part(node.operand)];
      return (bindings) => operate(operand(bindings));
    }
    case 'binary':
      return binary(node, context);
    case 'instanceof': {
      const [test, operand] = [instanceTest(node.className), part(node.operand)];
      return (bindings) => test(operand(bindings));
    }
    case 'conditional': {
      const [test, whenTrue, whenFalse] = [part(node.test), part(node.whenTrue), part(node.whenFalse)];
      return (bindings) => (truthOf(test(bindings)) ? whenTrue(bindings) : whenFalse(bindings));
    }
    case 'assign':
      return assignment(node, context);
    case 'list':
    case 'sequence': {
      const items = node.items.map(part);
      const list = (bindings: Bindings): unknown[] => items.map((item) => item(bindings));
      return node.kind === 'list' ? list : (bindings) => list(bindings).at(-1);
    }
    case 'map': {
      const entries = node.entries.map(([key, value]) => [part(key), part(value)] as const);
      return (bindings) => new Map(entries.map(([key, value]) => [plain(key(bindings)), value(bindings)]));
    }
  }
}

/** The error, saying what was being worked out and where. One from the application's own code becomes the cause. */
export function failureIn(subject: string, error: unknown, location: SourceLocation, code: ErrorCode): TybatisError {
  return error instanceof TybatisError
    ? new TybatisError(error.code, `${subject}: ${error.reason}`, { location, cause: error.cause })
    : new TybatisError(code, `${subject}: ${messageOf(error)}`, { location, cause: error });
}

export function compileExpression(source: string, scope: NameScope, location: SourceLocation): Evaluate {
  const { env, slots } = scope;
  const parsed = tryParse(parseExpression, source);
  if (parsed instanceof TybatisError) return failing(parsed, location);
  const evaluate = compile(parsed, { env, slots, hasElement: false, namesElement: false });
  return (bindings) => {
    try {
      return evaluate(bindings);
    } catch (error) {
      throw failureIn(`in ${quoteSource(source)}`, error, location, 'EXPRESSION_FAILED');
    }
  };
}
