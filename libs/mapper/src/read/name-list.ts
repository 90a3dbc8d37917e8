/** The names in an attribute such as `keyProperty="a, b"` or `notNullColumn="{a,b}"`. */
export function nameList(text: string | undefined): string[] {
  if (text === undefined) return [];
  return text
    .split(/[{},]/)
    .map((name) => name.trim())
    .filter((name) => name !== '');
}
