import { invalid } from '../http/problem.js';

/**
 * What is stored in a `*_key` column and compared byte by byte. MySQL, MariaDB and SQLite share no collation, so the
 * services decide for themselves which texts are alike: those that differ only in case or Unicode composition.
 */
function fold(text: string): string {
  // Lower-casing gives a sigma two forms, by its place in the word.
  return text.toLowerCase().normalize('NFC').replaceAll('ς', 'σ');
}

const invisible = /[\p{Default_Ignorable_Code_Point}\p{Cc}\ufff9-\ufffb]/gu;
/** Spaces of every width, and the empty Braille cell. */
const blank = /[\s\u2800]/gu;

function visiblePart(text: string): string {
  return text.replace(invisible, '').replace(blank, ' ');
}

/** The key by which a text is sorted and searched. Spaces around it do not count. */
export function textKey(text: string): string {
  return fold(text.trim());
}

/** The key of a name that is unique. Invisible characters do not count either, nor does the kind of a space. */
export function uniqueKey(name: string): string {
  return textKey(visiblePart(name));
}

/** Refuses a name that would show as nothing. `field` is where the request holds it. */
export function requireVisible(name: string | undefined, field: string): void {
  if (name !== undefined && uniqueKey(name) === '') throw invalid(field, 'must have a visible character');
}

/** A pattern for `key like #{pattern} escape '!'` that finds `text` anywhere, taking `%` and `_` as themselves. */
export function containsPattern(text: string | undefined): string | undefined {
  return text === undefined ? undefined : `%${fold(text).replace(/[!%_]/g, '!$&')}%`;
}

/** The same for a column that holds a `uniqueKey`. */
export function uniqueKeyPattern(text: string | undefined): string | undefined {
  return containsPattern(text && visiblePart(text));
}
