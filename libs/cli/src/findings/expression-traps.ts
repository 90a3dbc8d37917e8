import {
  findStatic,
  NameTable,
  parseExpression,
  TybatisError,
  type Environment,
  type Expression,
} from '@tybatis/mapper/tooling';
import { allParts, keyOf, pathOf } from '../branches/expressions.js';
import { enclosing, type Branch, type Paste } from '../branches/outline.js';
import { reach } from '../branches/variants.js';
import { otherValue, type Claim } from '../branches/condition.js';
import type { TriedStatement } from '../trials/try-statements.js';
import { slotUses } from '../trials/slot-uses.js';
import { warning, type Finding } from './finding.js';

const numericKinds = ['integer', 'bigint', 'float', 'long', 'bigInteger', 'decimal'];
const numericJdbcType = /INT|DECIMAL|NUMERIC|FLOAT|DOUBLE|REAL/i;

/** The operands of each `==`, `!=` and `equals()`, both ways round. */
function equalities(test: Expression): [Expression, Expression][] {
  return allParts(test).flatMap((part): [Expression, Expression][] => {
    const isOperator = part.kind === 'binary' && (part.operator === '==' || part.operator === '!=');
    const isCall = part.kind === 'call' && part.name.startsWith('equals');
    const [left, right] = isOperator ? [part.left, part.right] : isCall ? [part.target, part.args[0]] : [];
    return left && right
      ? [
          [left, right],
          [right, left],
        ]
      : [];
  });
}

/** The parameters that are numbers, going by their declared types and the columns that they meet. */
function numericParameters(tried: TriedStatement, { types }: Environment): Set<string> {
  const isNumeric = (name: string | undefined): boolean => {
    const type = types.resultType(name);
    return type.kind === 'scalar' && numericKinds.includes(type.scalar);
  };
  const isLoneNumber = isNumeric(tried.statement.parameterType);
  const slots = [...slotUses(tried)].filter(([{ parameter }, use]) => {
    if (parameter.typeHandler !== undefined) return false;
    if (parameter.javaType !== undefined) return isNumeric(parameter.javaType);
    if (parameter.jdbcType !== undefined) return numericJdbcType.test(parameter.jdbcType);
    return isLoneNumber || numericKinds.includes(use?.column.declared?.kind ?? '');
  });
  return new Set([...slots.map(([{ expression }]) => keyOf(expression)), ...(isLoneNumber ? [''] : [])]);
}

function testTraps(
  { test, expression, location }: Branch,
  numbers: ReadonlySet<string>,
  { statement }: TriedStatement,
): Finding[] {
  const findings: Finding[] = [];
  const written = parseExpression(test ?? 'true');
  if (allParts(written).some(({ kind }) => kind === 'assign')) {
    findings.push(
      warning('assignment-in-test', location, `"${test ?? ''}" assigns with =; compare with ==`, statement),
    );
  }
  for (const [value, other] of equalities(expression)) {
    if (other.kind !== 'literal') continue;
    const name = pathOf(value)?.at(-1) ?? 'the parameter';
    if (other.value === '' && numbers.has(keyOf(value))) {
      const message = `${name} is a number, and 0 equals '': drop the comparison with '', or 0 counts as missing`;
      findings.push(warning('number-compared-with-empty', location, message, statement));
    } else if (other.form === 'char') {
      const message = `a one-character literal is a string here, but a char in MyBatis: in double quotes it is the same in both`;
      findings.push(warning('one-character-literal', location, message, statement));
    }
  }
  return findings;
}

/** Whether the tests around a `${}` allow only values that they name. */
function isGuarded(paste: Paste): boolean {
  if (!paste.dependsOnCaller) return true;
  const subject = keyOf(paste.expression);
  const tests = enclosing(paste.branch);
  const isMatched = (part: Expression): boolean =>
    part.kind === 'call' && part.name === 'matches' && keyOf(part.target) === subject;
  if (tests.some(({ expression }) => allParts(expression).some(isMatched))) return true;
  const isOther: Claim = {
    kind: 'claim',
    subject,
    text: 'other',
    candidates: [],
    isOpaque: false,
    holds: (value) => value === otherValue,
  };
  return reach(paste.branch, isOther) === undefined;
}

/** The application's own members are never called, and the built-in ones have no effects. */
function isRegistered(
  { className, name, args }: Extract<Expression, { kind: 'static' }>,
  statics: Environment['statics'],
): boolean {
  if (new NameTable(Object.entries(statics)).find(className)) return true;
  try {
    findStatic({}, className, name)(args && []);
    return true;
  } catch (error) {
    return !(error instanceof TybatisError && error.code === 'NOT_REGISTERED');
  }
}

function missingStatics({ outline, statement }: TriedStatement, { statics }: Environment): Finding[] {
  return [...outline.branches, ...outline.binds, ...outline.pastes].flatMap(({ expression, location }) =>
    allParts(expression).flatMap((part) =>
      part.kind === 'static' && !isRegistered(part, statics)
        ? [
            warning(
              'not-registered',
              location,
              `@${part.className}@${part.name} is not registered in statics`,
              statement,
            ),
          ]
        : [],
    ),
  );
}

export function expressionTraps(tried: TriedStatement, env: Environment): Finding[] {
  const { outline, statement } = tried;
  const numbers = numericParameters(tried, env);
  const risk =
    env.settings.substitution === 'raw' ? 'pastes any text as SQL' : 'lets the caller choose part of the SQL';
  const advice = 'bind it with #{}, or test it against the allowed values';
  return [
    ...outline.branches.flatMap((branch) => testTraps(branch, numbers, tried)),
    ...outline.pastes
      .filter((paste) => !isGuarded(paste))
      .map(({ source, location }) =>
        warning('unguarded-substitution', location, `\${${source}} ${risk}: ${advice}`, statement),
      ),
    ...missingStatics(tried, env),
  ];
}
