import { flatten } from './flatten.js';

/** Entries may hold their rows this many times over, since rows that share a small parent are common. */
const mostCopies = 8;
/** Below this many values, repeats cost too little to matter. */
const freeValues = 20_000;
const bytesOfValue = 16;

/** Roughly how many values a copy of the result holds, with long text and bytes counted by their length. */
function weightOf(result: unknown): number {
  let weight = 0;
  for (const node of flatten(result).graph.nodes) {
    if (node instanceof Uint8Array) weight += node.length / bytesOfValue;
    else for (const slot of node) weight += typeof slot === 'string' ? 1 + slot.length / bytesOfValue : 1;
  }
  return weight;
}

/**
 * Whether a copy of each result would take far more room than one copy of them all. That is so for 600 oars that each
 * lead to their rack, which leads to all 600.
 */
export function overlapHeavily(results: readonly unknown[]): boolean {
  try {
    let room = freeValues + mostCopies * weightOf(results);
    return results.some((result) => (room -= weightOf(result)) < 0);
  } catch {
    // What cannot be copied is refused, with its reason, when it is captured.
    return false;
  }
}
