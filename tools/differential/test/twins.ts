import { appendFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { runSettings } from '../src/run-settings.js';

/** Asserts that a shortcut gave its plain twin's answer, and counts as one comparison. */
export type Agree = (shortcut: unknown, plain: unknown, message?: string) => void;

export interface Twins<Case> {
  readonly cases: fc.Arbitrary<Case>;
  /** How many cases `npm test` tries. All the twins together have a minute there. */
  readonly quickRuns: number;
  /** Runs one case both ways. It must leave nothing that changes a later case, or a failure cannot shrink. */
  compare(testCase: Case, agree: Agree): Promise<void>;
  /** Runs after the last case, to assert that the cases did take the shortcut. */
  readonly afterwards?: () => void;
}

const longestShrinkMs = 30_000;

/** A test that compares a shortcut with its plain twin on generated cases, and shrinks the first that differs. */
export function compareTwins<Case>(name: string, twins: Twins<Case>): void {
  const { seed, runs, tallyFile } = runSettings();
  it(name, { timeout: runs === undefined ? 300_000 : 0 }, async ({ task }) => {
    let comparisons = 0;
    const agree: Agree = (shortcut, plain, message) => {
      comparisons += 1;
      expect(shortcut, message).toEqual(plain);
    };
    let shrinkUntil = Infinity;
    const property = fc.asyncProperty(twins.cases, async (testCase) => {
      // A case that passes is not kept, so this ends the shrinking at the smallest found so far.
      if (performance.now() > shrinkUntil) return;
      try {
        await twins.compare(testCase, agree);
      } catch (error) {
        shrinkUntil = Math.min(shrinkUntil, performance.now() + longestShrinkMs);
        throw error;
      }
    });
    await fc.assert(property, { seed, numRuns: runs ?? twins.quickRuns, includeErrorInReport: true });
    expect(comparisons).toBeGreaterThan(0);
    twins.afterwards?.();
    if (tallyFile) appendFileSync(tallyFile, `${comparisons}\t${task.fullTestName}\n`);
  });
}
