import { otherValue, type Claim, type Condition } from './condition.js';

interface Fact {
  readonly claim: Claim;
  readonly isTrue: boolean;
}

/** A search that takes more steps gives up, and counts the condition as impossible. */
const mostSteps = 2000;

/** What has been assumed of the parameters so far. Some call always makes all of it true. */
export class Assumptions {
  readonly #facts = new Map<string, Fact[]>();
  readonly #trail: string[] = [];
  #steps = 0;

  /** Assumes the condition, unless that contradicts what is assumed already. */
  assume(condition: Condition, isTrue = true): boolean {
    this.#steps = 0;
    return this.#search(condition, isTrue, () => true);
  }

  /** Gives a function that takes back everything assumed from now on. */
  checkpoint(): () => void {
    const { length } = this.#trail;
    return () => {
      for (const subject of this.#trail.splice(length)) this.#facts.get(subject)?.pop();
    };
  }

  /** A value that the subject can have: `otherValue` if it need not be one that a test names, undefined if none. */
  valueOf(subject: string): unknown {
    const facts = this.#facts.get(subject) ?? [];
    const named = facts.flatMap(({ claim }) => claim.candidates);
    const isOrdered = facts.some(({ claim }) => claim.candidates.length > 1 && typeof claim.candidates[0] === 'number');
    const candidates = isOrdered ? [...named, null] : [otherValue, ...named, null];
    return candidates.find((value) => facts.every(({ claim, isTrue }) => claim.holds(value) === isTrue));
  }

  #search(condition: Condition, isTrue: boolean, rest: () => boolean): boolean {
    if (typeof condition === 'boolean') return condition === isTrue && rest();
    if (condition.kind === 'not') return this.#search(condition.operand, !isTrue, rest);
    if (condition.kind === 'claim') return this.#add({ claim: condition, isTrue }, rest);
    const { operands } = condition;
    if ((condition.kind === 'any') === isTrue) return operands.some((operand) => this.#search(operand, isTrue, rest));
    const from = (index: number): boolean => {
      const operand = operands[index];
      return operand === undefined ? rest() : this.#search(operand, isTrue, () => from(index + 1));
    };
    return from(0);
  }

  #add(fact: Fact, rest: () => boolean): boolean {
    if (++this.#steps > mostSteps) return false;
    const { subject } = fact.claim;
    const takeBack = this.checkpoint();
    this.#facts.set(subject, [...(this.#facts.get(subject) ?? []), fact]);
    this.#trail.push(subject);
    if (this.valueOf(subject) !== undefined && rest()) return true;
    takeBack();
    return false;
  }
}
