import { pastePattern, slotPattern, type Line } from '../branches/outline.js';
import type { Variant } from '../branches/variants.js';

const wordPattern = /[\p{L}\p{N}_$]+|\S/gu;
/** A trim takes off only a word or two, and a word that is not found this near was pasted in. */
const longestSkip = 4;

/** The line of the mapper that the SQL at this offset came from. */
export function lineAt({ sql, lines }: Variant, offset: number): Line | undefined {
  const written = lines.flatMap((line) => {
    const text = line.text.replace(slotPattern, '?').replace(pastePattern, ' ');
    return Array.from(text.matchAll(wordPattern), ([word]) => ({ word: word.toLowerCase(), line }));
  });
  let next = 0;
  for (const { 0: word, index } of sql.matchAll(wordPattern)) {
    if (index > offset) break;
    next += written.slice(next, next + longestSkip).findIndex((one) => one.word === word.toLowerCase()) + 1;
  }
  return written[Math.max(next - 1, 0)]?.line;
}
