import { TybatisError } from '../base/tybatis-error.js';
import type { Dialect } from '../sql/dialect.js';
import { tokenize, type SqlToken } from '../sql/tokenize.js';
import { unknownText } from '../model/syntax/placeholders.js';
import type { HeldText } from './frame.js';

const longestSortList = 100_000;
const word = String.raw`[\p{L}\p{N}\p{M}_$]+`;
const number = String.raw`[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;
const direction = String.raw`(?:[ \t]+(?:asc|desc))?(?:[ \t]+nulls[ \t]+(?:first|last))?`;

function sortItem(quotes: readonly string[]): RegExp {
  const words = String.raw`[\p{L}\p{N}\p{M}_$ ]+`;
  const name = [word, ...quotes.map((quote) => quote + words + quote)].join('|');
  return new RegExp(String.raw`^[ \t]*(?:${number}|(?:${name})(?:\.(?:${name})){0,2})${direction}[ \t]*$`, 'iu');
}

const sortItems = new WeakMap<Dialect, RegExp>();

function sortItemOf(dialect: Dialect): RegExp {
  let pattern = sortItems.get(dialect);
  if (!pattern) {
    const nameQuotes = ['`', '"'].filter((quote) => dialect.quotes[quote]?.kind === 'name');
    sortItems.set(dialect, (pattern = sortItem(nameQuotes)));
  }
  return pattern;
}

/** Numbers, names and sort lists, on one line. */
function isSortList(text: string, dialect: Dialect): boolean {
  // Where a dollar sign can open a string, it is no part of a name.
  if (text.length > longestSortList || (dialect.taggedString && text.includes('$'))) return false;
  return /^[ \t]*$/.test(text) || text.split(',').every((item) => sortItemOf(dialect).test(item));
}

/** Text that can neither open nor close a quote or comment, and so is safe wherever it lands. */
export function isInert(text: string, dialect: Dialect): boolean {
  return !/[`"-]/.test(text) && isSortList(text, dialect);
}

export function unsafe({ source, location }: Omit<HeldText, 'text'>, problem: string): never {
  throw new TybatisError('UNSAFE_SUBSTITUTION', `\${${source.trim()}} ${problem}`, { location });
}

function escaped(held: HeldText, quote: string, before: string, dialect: Dialect): string {
  if (dialect.quotes[quote]?.hasBackslashEscapes) {
    let backslashes = 0;
    while (before[before.length - 1 - backslashes] === '\\') backslashes += 1;
    if (backslashes % 2 === 1) unsafe(held, 'follows a backslash, which would undo its escaping');
  }
  return dialect.escapeIn(quote, held.text) ?? unsafe(held, 'holds a character that these quotes cannot');
}

function unquoted(held: HeldText, before: string, dialect: Dialect): string {
  if (!isSortList(held.text, dialect)) {
    unsafe(
      held,
      'is outside SQL quotes, where only numbers, names and sort lists pass; bind it with #{}, or wrap SQL that you trust in raw()',
    );
  }
  // Two minus signs in a row would start a comment.
  return before.endsWith('-') ? ` ${held.text}` : held.text;
}

/** Puts each held text in the place of its mark, in the way that this place makes safe. */
export function placeHeldTexts(sql: string, held: readonly HeldText[], dialect: Dialect): string {
  const { tokens, isCertain } = tokenize(sql, dialect);
  const quoted = tokens.filter(({ kind }) => kind === 'string' || kind === 'name');
  const parts = sql.split(unknownText);
  let [result, at, next] = ['', -1, 0];
  for (const [index, item] of held.entries()) {
    if (parts.length !== held.length + 1)
      unsafe(item, 'cannot be placed, since other text holds U+FFFF or a #{} around it');
    const before = parts[index] ?? '';
    at += before.length + 1;
    while ((quoted[next]?.end ?? Infinity) <= at) next += 1;
    const token: SqlToken | undefined = quoted[next];
    const quote = token && token.start < at ? sql.charAt(token.start) : undefined;
    if (!isCertain && (quote !== undefined || /[`"]/.test(item.text))) {
      unsafe(
        item,
        'cannot be escaped: the SQL has an unclosed quote or bracket, an executable comment, or a backslash before a quote',
      );
    }
    result += before + (quote === undefined ? unquoted(item, before, dialect) : escaped(item, quote, before, dialect));
  }
  return result + sql.slice(at + 1);
}
