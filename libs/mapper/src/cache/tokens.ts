/** Every entry depends on this subject. Its token is never absent, so a store that lost its tokens validates nothing. */
export const everything = '*';
/** Every write replaces this token. Entries whose tables are uncertain depend on it. */
export const anyTable = 'any';
/** Replaced to make every process read the schema again. */
export const schemaSubject = 'schema';

export function tableSubject(table: string): string {
  return `table:${table}`;
}

export function namespaceSubject(namespace: string): string {
  return `namespace:${namespace}`;
}

/** The token of each subject at one moment: false under a writer's marker, and absent if it never changed. */
export type Tokens = Readonly<Record<string, string | false | undefined>>;

/** The tokens that an entry was read under, with empty text for an absent one. */
export type Stamp = Readonly<Record<string, string>>;

/** Undefined when a writer was at work on one of the subjects. */
export function stampFrom(tokens: Tokens, subjects: Iterable<string>): Stamp | undefined {
  const stamp: Record<string, string> = {};
  for (const subject of subjects) {
    const token = tokens[subject] ?? '';
    if (token === false) return undefined;
    stamp[subject] = token;
  }
  return stamp;
}

export function isCurrent(stamp: Stamp, tokens: Tokens): boolean {
  for (const subject in stamp) if ((tokens[subject] ?? '') !== stamp[subject]) return false;
  return true;
}
