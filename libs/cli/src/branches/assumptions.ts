import { otherValue, type Claim, type Condition } from './condition.js';

interface Fact {
  readonly claim: Claim;
  readonly isTrue: boolean;
}

/** The facts about one subject, and a value of which they are all true. */
interface Knowledge {
  readonly facts: readonly Fact[];
  readonly value: unknown;
}

/** A search that takes more steps gives up, and counts the condition as impossible. */
const mostSteps = 2000;

/** A number is above a bound or not, so `otherValue`, which is neither, cannot stand for one. */
function valueSatisfying(facts: readonly Fact[]): unknown {
  const named = facts.flatMap(({ claim }) => claim.candidates);
  const candidates = new Set([...(facts.some(({ claim }) => claim.needsNumber) ? [] : [otherValue]), ...named, null]);
  return [...candidates].find((value) => facts.every(({ claim, isTrue }) => claim.holds(value) === isTrue));
}

/** What has been assumed of the parameters so far. Some call always makes all of it true. */
export class Assumptions {
  readonly #known = new Map<string, Knowledge | undefined>();
  readonly #trail: [subject: string, before: Knowledge | undefined][] = [];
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
      for (const [subject, before] of this.#trail.splice(length).reverse()) this.#known.set(subject, before);
    };
  }

  /** A value that the subject can have. It is one that a test names only where the assumptions ask for that. */
  valueOf(subject: string): unknown {
    return this.#known.get(subject)?.value;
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
    const { claim, isTrue } = fact;
    const before = this.#known.get(claim.subject);
    const alike = before?.facts.find((known) => known.claim.text === claim.text);
    if (alike) return alike.isTrue === isTrue && rest();
    const facts = [...(before?.facts ?? []), fact];
    const value = valueSatisfying(facts);
    if (value === undefined) return false;
    const takeBack = this.checkpoint();
    this.#trail.push([claim.subject, before]);
    this.#known.set(claim.subject, { facts, value });
    if (rest()) return true;
    takeBack();
    return false;
  }
}
