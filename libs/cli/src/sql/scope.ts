import type { ColumnKind, SchemaColumn } from '@tybatis/mapper/tooling';

/** What the SQL and the schema tell of a column or an expression. */
export interface SqlColumn {
  readonly label?: string | undefined;
  readonly kind?: ColumnKind | undefined;
  /** What the items of an `array` are, where `declared` does not tell. */
  readonly itemKind?: ColumnKind | undefined;
  /** The table column that it is, unchanged. */
  readonly declared?: SchemaColumn | undefined;
  /** In a row where its relation has a match. Undefined when that is not known. */
  readonly isNullable?: boolean | undefined;
  readonly relation?: Relation | undefined;
  /** A NULL or a placeholder, which takes the kind of what it stands beside. */
  readonly takesAnyKind?: boolean | undefined;
  readonly isLiteral?: boolean;
  readonly isBound?: boolean;
  /** It unites values that may be of different kinds. SQLite then describes only one of them. */
  readonly isMixed?: boolean;
  /** It depends on what a `${}` pastes, so what the server says of it is about a guess. */
  readonly isPasted?: boolean;
}

/** A table, view or subquery in a FROM clause. */
export interface Relation {
  readonly alias: string;
  /** Undefined when they are not known. */
  readonly columns: readonly SqlColumn[] | undefined;
  /** An outer join can leave it without a match. */
  isOuter: boolean;
  /** The relations that have a match in every row where this one has. */
  readonly implies: Set<Relation>;
}

/** One SELECT, INSERT, UPDATE or DELETE, and the tokens that it spans. */
export interface Scope {
  readonly start: number;
  readonly end: number;
  readonly parent: Scope | undefined;
  readonly relations: Relation[];
  readonly commonTables: Map<string, readonly SqlColumn[] | undefined>;
}

export function sameName(one: string | undefined, other: string | undefined): boolean {
  return one !== undefined && one.toLowerCase() === other?.toLowerCase();
}

/** Whether it can be NULL in any row of its query. */
export function canBeNull({ isNullable, relation }: SqlColumn): boolean | undefined {
  return relation?.isOuter ? true : isNullable;
}

/** Undefined when none is known to be nullable, and some may be. */
export function whetherAnyIsNull(columns: readonly SqlColumn[]): boolean | undefined {
  const answers = columns.map(canBeNull);
  return answers.includes(true) || (answers.includes(undefined) ? undefined : false);
}

/** Each of these kinds admits the values of those before it. */
const widerKinds: readonly (readonly (ColumnKind | undefined)[])[] = [
  ['integer', 'float', 'bigint', 'decimal'],
  ['time', 'text', 'date', 'datetime'],
];

/** What is known of a value that is one of these. */
export function oneOf(columns: readonly SqlColumn[]): SqlColumn {
  const telling = columns.filter(({ takesAnyKind }) => !takesAnyKind);
  const kinds = new Set(telling.map(({ kind }) => kind));
  const family = kinds.size > 1 ? widerKinds.find((one) => [...kinds].every((kind) => one.includes(kind))) : [...kinds];
  const kind = family?.findLast((one) => kinds.has(one));
  const declared = columns[0]?.declared;
  return {
    kind,
    declared: columns.every((column) => column.declared === declared) ? declared : undefined,
    isNullable: whetherAnyIsNull(columns),
    takesAnyKind: telling.length === 0,
    isMixed: kinds.size > 1 || kinds.has(undefined) || columns.some(({ isMixed }) => isMixed),
    isPasted: columns.some(({ isPasted }) => isPasted),
  };
}

export function findColumn(scope: Scope | undefined, name: string, qualifier?: string): SqlColumn | undefined {
  if (!scope) return undefined;
  for (const relation of scope.relations) {
    if (qualifier !== undefined && !sameName(relation.alias, qualifier)) continue;
    const [column, namesake] = relation.columns?.filter(({ label }) => sameName(label, name)) ?? [];
    // Two names can differ in letter case alone, and only quotes tell which is meant.
    if (column) return { ...(namesake ? { ...oneOf([column, namesake]), label: column.label } : column), relation };
  }
  return findColumn(scope.parent, name, qualifier);
}
