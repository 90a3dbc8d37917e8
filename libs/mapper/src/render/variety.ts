const mostTexts = 32;
const longestText = 8000;

/** Tells text that recurs, such as a sort order, from text that does not: all but the first few kinds are novel. */
export function noveltyTest(): (text: string) => boolean {
  const seen = new Set<string>();
  return (text) => {
    if (seen.has(text)) return false;
    if (seen.size >= mostTexts || text.length > longestText) return true;
    seen.add(text);
    return false;
  };
}
