import type { Dialect } from './tokenize.js';

/** A piece of SQL, and for each of its placeholders the position of its value in a list that is given later. */
export interface Fragment {
  readonly sql: string;
  readonly slots: readonly number[];
}

/** A string or a number is pasted, so it must never come from a caller. */
type Part = Fragment | string | number;

export function joinSql(parts: readonly Part[], separator = ', '): Fragment {
  return {
    sql: parts.map((part) => (typeof part === 'object' ? part.sql : part)).join(separator),
    slots: parts.flatMap((part) => (typeof part === 'object' ? part.slots : [])),
  };
}

export function sql(texts: TemplateStringsArray, ...parts: Part[]): Fragment {
  return joinSql(
    texts.flatMap((text, at) => [text, parts[at] ?? '']),
    '',
  );
}

export function placeholder(slot: number): Fragment {
  return { sql: '?', slots: [slot] };
}

/** The keyword and its parts, or nothing when there are no parts. */
export function clause(keyword: string, parts: readonly Part[], separator?: string): Fragment {
  return parts.length === 0 ? sql`` : sql` ${keyword} ${joinSql(parts, separator)}`;
}

export function quoteName(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

/**
 * A last term for ORDER BY that keeps tied rows in the order in which they were read. SQLite's sort does that anyway,
 * and MariaDB's only for a few rows. UUID_SHORT is the one rising counter that MySQL and MariaDB both have.
 */
export function readingOrder(dialect: Dialect): string[] {
  return dialect === 'mysql' ? ['uuid_short()'] : [];
}
