import { distance } from 'fastest-levenshtein';

const longestComparedName = 300;

/** `; did you mean "x"?` for the nearest candidate, or nothing when none is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  if (name.length > longestComparedName) return '';
  const wanted = name.toLowerCase();
  const lastPart = wanted.slice(wanted.lastIndexOf('.') + 1);
  let nearest: string | undefined;
  let least = Math.max(2, Math.floor(lastPart.length / 2)) + 1;
  for (const candidate of candidates) {
    const edits = distance(wanted, candidate.toLowerCase());
    if (edits < least && candidate !== name) [nearest, least] = [candidate, edits];
  }
  return nearest === undefined ? '' : `; did you mean "${nearest}"?`;
}
