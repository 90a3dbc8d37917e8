/** Every entry depends on this subject. Its version is never absent, so a store that lost its versions validates nothing. */
export const everything = '*';
/** Every write replaces this version. Entries whose tables are uncertain depend on it. */
export const anyTable = 'any';
/** Replaced to make every process read the schema again. */
export const schemaSubject = 'schema';

export function tableSubject(table: string): string {
  return `table:${table}`;
}

export function namespaceSubject(namespace: string): string {
  return `namespace:${namespace}`;
}

/** The version of each subject at one moment: false under a writer's marker, and absent if it never changed. */
export type Versions = Readonly<Record<string, string | false | undefined>>;

/** The versions that an entry was read under, with empty text for an absent one. */
export type Stamp = Readonly<Record<string, string>>;

/** Undefined when a writer was at work on one of the subjects. */
export function stampFrom(versions: Versions, subjects: Iterable<string>): Stamp | undefined {
  const stamp: Record<string, string> = {};
  for (const subject of subjects) {
    const version = versions[subject] ?? '';
    if (version === false) return undefined;
    stamp[subject] = version;
  }
  return stamp;
}

/** Whether none of the subjects that an entry depends on has changed or is being changed. */
export function isCurrent(stamp: Stamp, versions: Versions): boolean {
  for (const subject in stamp) if ((versions[subject] ?? '') !== stamp[subject]) return false;
  return true;
}

/** False for the entry of a select such as `select 1`. */
export function dependsOnTables(stamp: Stamp): boolean {
  return Object.keys(stamp).some((subject) => subject === anyTable || subject.startsWith(tableSubject('')));
}
