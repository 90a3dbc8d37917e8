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
