/** A row's version, and when the commit that wrote it was acknowledged or the read that saw it began. */
export type Sample = [row: number, version: number, at: number];

/** The same clock in every process of a machine. */
export function now() {
  return Number(process.hrtime.bigint() / 1000n);
}

/** The reads that saw an older version than one whose commit was acknowledged before they began. */
export function staleReads(commits: Sample[], reads: Sample[]) {
  const waiting = commits.toSorted((a, b) => b[2] - a[2]);
  const newest = new Map();
  return reads
    .toSorted((a, b) => a[2] - b[2])
    .filter(([row, version, startedAt]) => {
      while (waiting.length > 0 && waiting.at(-1)[2] < startedAt) {
        const [written, committed] = waiting.pop();
        newest.set(written, Math.max(committed, newest.get(written) ?? 0));
      }
      return version < (newest.get(row) ?? 0);
    });
}
