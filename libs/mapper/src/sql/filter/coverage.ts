/** Which tables a filter covers, and by which column. */
export interface Coverage {
  readonly column: string;
  /** The path is the table's name, after any schema. */
  covers(path: readonly string[]): boolean;
}

/** The name without case or accents. Names that some server takes for the same are the same here. */
export function loosely(name: string): string {
  return name.normalize('NFKD').replaceAll(/\p{M}/gu, '').toUpperCase().toLowerCase();
}

/** Covers these tables. One that is listed with a schema is covered where SQL names no schema, too. */
export function onlyTables(column: string, names: readonly string[]): Coverage {
  const listed = names.map((name) => loosely(name).split('.').reverse());
  return {
    column,
    covers(path) {
      const written = path.map(loosely).reverse();
      return listed.some((parts) => parts.every((part, at) => part === (written[at] ?? part)));
    },
  };
}

/** Covers all other tables. One that is listed with a schema is left out only where SQL names that schema. */
export function allTablesBut(column: string, names: readonly string[]): Coverage {
  const listed = names.map((name) => name.toLowerCase().split('.').reverse());
  return {
    column,
    covers(path) {
      const written = path.map((name) => name.toLowerCase()).reverse();
      return !listed.some((parts) => parts.every((part, at) => part === written[at]));
    },
  };
}
