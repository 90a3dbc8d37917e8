/**
 * What is stored in a `*_key` column and compared byte by byte. MySQL, MariaDB and SQLite share no collation, so the
 * services decide for themselves which texts are alike: those that differ only in case or Unicode composition.
 */
function fold(text: string): string {
  // Lower-casing gives a sigma two forms, by its place in the word.
  return text.toLowerCase().normalize('NFC').replaceAll('ς', 'σ');
}

/** The key by which a name is unique, sorted and searched. Spaces around it do not count. */
export function textKey(text: string): string {
  return fold(text.trim());
}

/** A pattern for `key like #{pattern} escape '!'` that finds `text` anywhere, taking `%` and `_` as themselves. */
export function containsPattern(text: string | undefined): string | undefined {
  return text === undefined ? undefined : `%${fold(text).replace(/[!%_]/g, '!$&')}%`;
}
