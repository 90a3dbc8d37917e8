/** What `npm run test:differential` tells the tests. */
export interface RunSettings {
  readonly seed: number;
  /** Cases for each test. Undefined leaves each its own few. */
  readonly runs: number | undefined;
  /** A file to which each test adds a line: its count of comparisons, a tab and its name. */
  readonly tallyFile: string | undefined;
}

export const SETTINGS_VARIABLE = 'TYBATIS_DIFFERENTIAL';

export function runSettings(): RunSettings {
  const given = JSON.parse(process.env[SETTINGS_VARIABLE] ?? '{}') as Partial<RunSettings>;
  return { seed: given.seed ?? 1, runs: given.runs, tallyFile: given.tallyFile };
}
