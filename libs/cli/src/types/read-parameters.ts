import type { Expression, Statement } from '@tybatis/mapper/tooling';
import {
  allParts,
  askedIfEmpty,
  itemStep,
  keyStep,
  measured,
  pathOf,
  pathsIn,
  unwrapped,
} from '../branches/expressions.js';
import type { Reading, Slot } from '../branches/outline.js';
import { sameName } from '../sql/scope.js';
import type { TriedStatement } from '../trials/try-statements.js';
import { slotUses } from '../trials/slot-uses.js';
import type { PlaceholderUse } from '../sql/placeholder-use.js';
import { evidence, Shape } from './parameter-shape.js';
import { named, type TsType } from './ts-type.js';
import type { ValueTypes } from './value-types.js';

const textMethods =
  /^(?:trim|startsWith|endsWith|equalsIgnoreCase|to(?:Upper|Lower)Case|substring|split|matches|replace\w*|isBlank)$/;
const jdbcKinds: readonly (readonly [RegExp, string])[] = [
  [/CHAR|CLOB/i, 'string'],
  [/BIGINT/i, 'long'],
  [/INT|FLOAT|DOUBLE|REAL/i, 'double'],
  [/DECIMAL|NUMERIC/i, 'decimal'],
  [/TIMESTAMP/i, 'date'],
];

function typeOfLiteral(expression: Expression | undefined): TsType | undefined {
  const operand = expression?.kind === 'list' ? expression.items[0] : expression;
  if (operand?.kind !== 'literal' || operand.value === null) return undefined;
  return named(typeof operand.value);
}

class ParameterReader {
  readonly root = new Shape();

  constructor(readonly values: ValueTypes) {}

  readStatement(tried: TriedStatement): void {
    const { outline } = tried;
    const uses = slotUses(tried);
    for (const slot of outline.slots) this.#readSlot(slot, uses.get(slot));
    for (const reading of outline.collections) this.#readValue(reading, !reading.isNullable);
    for (const { expression, isNullable } of outline.collections) this.#readCollection(expression, isNullable);
    for (const reading of outline.binds) this.#readValue(reading, pathOf(reading.expression) === undefined);
    for (const reading of outline.pastes) {
      this.#readValue(reading, true);
      this.#shapeOf(reading.expression)?.suggest(named('string', 'number', 'RawSql'), evidence.context);
    }
    for (const { expression } of outline.branches) {
      this.#readHints(expression);
      this.#readTruth(expression);
    }
  }

  /** The statement writes its keys to these properties. */
  readKeys(properties: readonly string[], type: TsType | undefined): void {
    for (const written of properties) {
      const steps = written.split('.');
      const [only, another] = this.root.children.values();
      let shape =
        only?.children.has(itemStep) && !another && !this.root.children.has(steps[0] ?? '') ? only : this.root;
      for (const step of steps) shape = (shape.children.get(itemStep) ?? shape).at([step]);
      shape.mayBeAbsent = true;
      shape.suggest(type, evidence.context);
    }
  }

  #shapeOf(expression: Expression | undefined): Shape | undefined {
    const path = expression && pathOf(unwrapped(expression));
    return path && this.root.at(path);
  }

  #readSlot({ expression, parameter, branch }: Slot, use: PlaceholderUse | undefined): void {
    const { values } = this;
    const path = pathOf(expression);
    if (!path) return;
    const shape = this.root.at(path);
    const isOmittable = use?.nulls === 'omittable' || parameter.mode === 'OUT';
    this.root.need(path, branch, path.length - (isOmittable && !values.env.settings.strictParameters ? 1 : 0));
    shape.isBound = true;
    shape.mayBeAbsent ||= parameter.mode === 'OUT';
    shape.refusesNull ||= !isOmittable && use?.nulls === 'refused';
    shape.refusesNull ||= !use && parameter.mode === undefined && shape.type !== undefined;
    const isDeclared = parameter.javaType !== undefined || parameter.typeHandler !== undefined;
    const strength = isDeclared ? evidence.declared : use?.column.declared ? evidence.column : evidence.context;
    shape.suggest(values.bound(values.env.types.valueType(parameter), use?.column ?? {}, parameter.javaType), strength);
    const javaType = jdbcKinds.find(([pattern]) => pattern.test(parameter.jdbcType ?? ''))?.[1];
    shape.suggest(values.bound(values.env.types.valueType({ javaType }), {}), evidence.context);
  }

  #readValue({ expression, branch }: Reading, isNeeded: boolean): void {
    this.#readHints(expression);
    if (isNeeded) for (const path of pathsIn(expression)) this.root.need(path, branch);
  }

  #readCollection(expression: Expression, isNullable: boolean): void {
    const isView = expression.kind === 'call' && /^(?:entrySet|keySet|values)$/.test(expression.name);
    const shape = this.#shapeOf(isView ? expression.target : expression);
    shape?.at([itemStep]);
    if (isView) shape?.at([keyStep]).suggest(named('string'), evidence.declared);
    if (shape) shape.isTestedForNull ||= isNullable;
  }

  #readTruth(test: Expression): void {
    if (test.kind === 'unary') this.#readTruth(test.operand);
    else if (test.kind === 'binary' && (test.operator === '&&' || test.operator === '||')) {
      for (const operand of [test.left, test.right]) this.#readTruth(operand);
    } else if (!askedIfEmpty(test)) this.#shapeOf(test)?.suggest(named('boolean'), evidence.test);
  }

  #readHints(expression: Expression): void {
    for (const path of pathsIn(expression)) this.root.at(path);
    for (const part of allParts(expression)) {
      if (part.kind === 'binary') this.#readOperands(part);
      if (part.kind !== 'call') continue;
      if (textMethods.test(part.name)) this.#shapeOf(part.target)?.suggest(named('string'), evidence.test);
      if (part.name !== 'equals') continue;
      this.#compare(part.target, part.args[0]);
      this.#compare(part.args[0], part.target);
    }
  }

  #readOperands({ operator, left, right }: Extract<Expression, { kind: 'binary' }>): void {
    if (operator === '&&' || operator === '||') return;
    const list = operator.endsWith('in') ? this.#shapeOf(right) : undefined;
    list?.at([itemStep]).suggest(typeOfLiteral(left), evidence.test);
    if (list) return;
    this.#compare(left, right);
    this.#compare(right, left);
    if (!['-', '*', '/', '%'].includes(operator)) return;
    for (const operand of [left, right])
      if (!measured(operand)) this.#shapeOf(operand)?.suggest(named('number'), evidence.test);
  }

  #compare(operand: Expression | undefined, other: Expression | undefined): void {
    const shape = operand && !measured(operand) && !askedIfEmpty(operand) ? this.#shapeOf(operand) : undefined;
    if (!shape || !other) return;
    const value = unwrapped(other);
    if (value.kind === 'literal' && value.value === null) shape.isTestedForNull = true;
    shape.suggest(
      typeOfLiteral(value),
      value.kind === 'literal' && value.value === '' ? evidence.guess : evidence.test,
    );
  }
}

function generatedKeyType(
  { trials }: TriedStatement,
  values: ValueTypes,
  name: string,
  position: number,
): TsType | undefined {
  const target = trials[0]?.queries[0]?.scopeAt(0)?.relations.at(-1);
  const columns = target?.columns ?? [];
  const key = values.env.dialect.returnsAnyKey
    ? (columns.find(({ label }) => sameName(label, name)) ?? columns[position])
    : columns.find(({ declared }) => declared?.isAutoIncrement);
  return values.bound({ kind: 'scalar', scalar: 'natural' }, key ?? { kind: 'bigint' });
}

export function readParameters(
  statement: Statement,
  all: ReadonlyMap<Statement, TriedStatement>,
  values: ValueTypes,
): Shape {
  const reader = new ParameterReader(values);
  const { selectKey, generatedKeys } = statement;
  const [own, key] = [all.get(statement), selectKey && all.get(selectKey.statement)];
  for (const tried of [own, key]) if (tried) reader.readStatement(tried);
  for (const [at, property] of generatedKeys?.properties.entries() ?? []) {
    const name = generatedKeys?.columns[at] ?? property.at(-1) ?? '';
    if (own) reader.readKeys([property], generatedKeyType(own, values, name, at));
  }
  const keyType = values.env.types.resultType(selectKey?.statement.resultMaps[0]?.type);
  if (selectKey)
    reader.readKeys(selectKey.properties, keyType.kind === 'scalar' ? values.bound(keyType, {}) : undefined);
  for (const name of own?.supplied ?? []) {
    const shape = reader.root.children.get(name);
    if (shape) shape.mayBeAbsent = true;
  }
  const declared = values.env.types.resultType(statement.parameterType);
  const [lone, another] = reader.root.children.values();
  if (declared.kind === 'scalar' && !another && !lone?.children.size)
    (lone ?? reader.root).suggest(values.bound(declared, {}), evidence.context);
  return reader.root;
}
