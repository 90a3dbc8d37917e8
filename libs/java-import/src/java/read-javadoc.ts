/** The lines of a Javadoc comment, without the tags that mean nothing in TypeScript. */
export function javadocLines(comment: string): string[] {
  const text = comment
    .replace(/^\/\*+|\*+\/$/g, '')
    .replaceAll(/^[ \t]*\*+ ?/gm, '')
    .replaceAll(/\{@(?:code|literal)\s+([^{}]*)\}/g, '`$1`')
    .replaceAll(/<\/?p>|<br\s*\/?>/gi, '')
    .replaceAll(/^[ \t]*@(?:mbg\.?generated|serial\w*)\b.*$/gm, '')
    .replaceAll(/^([ \t]*@return)\b/gm, '$1s');
  return text
    .split('\n')
    .map((line) => line.trim())
    .join('\n')
    .replaceAll(/\n{3,}/g, '\n\n')
    .trim()
    .split('\n')
    .filter((line, _, all) => line !== '' || all.length > 1);
}
