import { TybatisError } from '../base/tybatis-error.js';
import type { Bindings, NameScope } from './expression/bindings.js';
import type { Expression } from '../model/syntax/expression.js';
import { parseExpression } from '../model/syntax/parse-expression.js';
import { tryParse } from '../model/syntax/try-parse.js';
import { RawSql } from '../model/raw.js';

type Test = (bindings: Bindings) => boolean;

/** A minus sign is left out, since after another it would start a comment. */
function isTrusted(value: unknown): boolean {
  return value instanceof RawSql || (Number.isSafeInteger(value) && (value as number) >= 0);
}

function both(left: Test | undefined, right: Test | undefined): Test | undefined {
  return left && right && ((bindings): boolean => left(bindings) && right(bindings));
}

function testOf(expression: Expression, scope: NameScope): Test | undefined {
  switch (expression.kind) {
    case 'literal':
      return () => true;
    case 'name': {
      const slot = scope.slots.get(expression.name);
      return slot === undefined ? undefined : ({ slots }): boolean => isTrusted(slots[slot]);
    }
    case 'conditional':
      return both(testOf(expression.whenTrue, scope), testOf(expression.whenFalse, scope));
    case 'binary':
      return expression.operator === '+'
        ? both(testOf(expression.left, scope), testOf(expression.right, scope))
        : undefined;
    default:
      return undefined;
  }
}

/**
 * Tells whether an expression gives text that the mapper itself wrote: literals, joined to each other, to a loop's
 * index or to names that were bound to such text. Undefined when it never does.
 */
export function mapperTextTest(source: string, scope: NameScope): Test | undefined {
  const expression = tryParse(parseExpression, source);
  return expression instanceof TybatisError ? undefined : testOf(expression, scope);
}
