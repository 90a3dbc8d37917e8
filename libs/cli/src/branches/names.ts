import { type Expression } from '@tybatis/mapper/tooling';
import { allParts, keyOf, keyStep, literal, mapOperands, measured, pathsIn } from './expressions.js';

const largestSubstitute = 60;
const calculations = new Map<string, (one: number, other: number) => number>([
  ['+', (one, other) => one + other],
  ['-', (one, other) => one - other],
  ['%', (one, other) => one % other],
]);

/** What the names mean at one place in a statement, so that every expression can be stated in parameters alone. */
export class Names {
  readonly #meanings = new Map<string, Expression>();
  readonly #readsParameters = new Set<string>();
  readonly #rounds = new Map<string, { index: number; count: number }>();

  constructor(databaseId: string | undefined) {
    this.#meanings.set('_databaseId', literal(databaseId ?? null));
  }

  resolve(expression: Expression): Expression {
    if (expression.kind === 'name') return this.#meanings.get(expression.name) ?? expression;
    return mapOperands(expression, (operand) => this.resolve(operand));
  }

  /** Whether the caller has a say in the value of a resolved expression. */
  dependsOnCaller(expression: Expression): boolean {
    if (expression.kind === 'conditional') {
      return this.dependsOnCaller(expression.whenTrue) || this.dependsOnCaller(expression.whenFalse);
    }
    const isTainted = (part: Expression): boolean => part.kind === 'variable' && this.#readsParameters.has(part.name);
    return pathsIn(expression).length > 0 || allParts(expression).some(isTainted);
  }

  bind(name: string, value: Expression): void {
    if (this.dependsOnCaller(value)) this.#readsParameters.add(name);
    // A name that is bound to itself again and again would otherwise grow without bounds.
    this.#meanings.set(name, allParts(value).length > largestSubstitute ? { kind: 'variable', name } : value);
  }

  /** Reads a branch. After it, a name that it bound has a value that is not known. */
  inBranch<Result>(read: () => Result): Result {
    const before = new Map(this.#meanings);
    const result = read();
    for (const [name, meaning] of this.#meanings) {
      if (before.get(name) === meaning) continue;
      if (!before.has(name) && pathsIn(meaning).some(([head]) => head === name)) this.#meanings.delete(name);
      else this.#meanings.set(name, { kind: 'variable', name });
    }
    return result;
  }

  /** Reads one round of a loop, with the names that it gives its item and index. */
  inRound<Result>(
    collection: Expression,
    round: { index: number; count: number },
    locals: readonly (readonly [name: string | undefined, meaning: Expression])[],
    read: () => Result,
  ): Result {
    const hidden = locals.flatMap(([name]) => (name === undefined ? [] : [[name, this.#meanings.get(name)] as const]));
    for (const [name, meaning] of locals) if (name !== undefined) this.#meanings.set(name, meaning);
    this.#rounds.set(keyOf(collection), round);
    const result = this.inBranch(read);
    this.#rounds.delete(keyOf(collection));
    for (const [name, meaning] of hidden) {
      if (meaning) this.#meanings.set(name, meaning);
      else this.#meanings.delete(name);
    }
    return result;
  }

  /** Works out what is constant in a resolved test, such as `index < list.size() - 1` in a round of that list. */
  fold(expression: Expression): Expression {
    const list = measured(expression);
    const count = list && this.#rounds.get(keyOf(list))?.count;
    if (count !== undefined) return literal(count);
    const folded = mapOperands(expression, (operand) => this.fold(operand));
    if (folded.kind === 'unary' && folded.operator === '-' && folded.operand.kind === 'literal') {
      return literal(-Number(folded.operand.value));
    }
    if (folded.kind !== 'binary' || ['&&', '||', 'in', 'not in'].includes(folded.operator)) return folded;
    const left = this.#asPosition(folded.left, folded.right);
    const right = this.#asPosition(folded.right, folded.left);
    const calculate = calculations.get(folded.operator);
    const [one, other] = [left, right].map((operand) => (operand.kind === 'literal' ? operand.value : undefined));
    if (!calculate || typeof one !== 'number' || typeof other !== 'number') return { ...folded, left, right };
    return literal(calculate(one, other));
  }

  /** A loop's index is a position where it meets a number, and may be a map's key anywhere else. */
  #asPosition(operand: Expression, other: Expression): Expression {
    if (operand.kind !== 'property' || operand.name !== keyStep) return operand;
    const round = this.#rounds.get(keyOf(operand.target));
    return round && other.kind === 'literal' && typeof other.value === 'number' ? literal(round.index) : operand;
  }
}
