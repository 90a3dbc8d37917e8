export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

export function doubled(quote: string, text: string): string {
  return text.replaceAll(quote, quote + quote);
}

export function inBackticks(name: string): string {
  return `\`${doubled('`', name)}\``;
}

/** As SQLite and PostgreSQL fold names: other letters keep their case. */
export function asciiLowerCase(name: string): string {
  return name.replaceAll(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
