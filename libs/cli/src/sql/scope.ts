import type { ColumnKind, SchemaColumn } from '@tybatis/mapper/tooling';

/** What the SQL and the schema tell of a column or an expression. */
export interface SqlColumn {
  readonly label?: string | undefined;
  readonly kind?: ColumnKind | undefined;
  /** The table column that it is, unchanged. */
  readonly declared?: SchemaColumn | undefined;
  /** In a row where its relation has a match. Undefined when that is not known. */
  readonly isNullable?: boolean | undefined;
  readonly relation?: Relation | undefined;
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

export function findColumn(scope: Scope | undefined, name: string, qualifier?: string): SqlColumn | undefined {
  if (!scope) return undefined;
  for (const relation of scope.relations) {
    if (qualifier !== undefined && !sameName(relation.alias, qualifier)) continue;
    const column = relation.columns?.find(({ label }) => sameName(label, name));
    if (column) return { ...column, relation };
  }
  return findColumn(scope.parent, name, qualifier);
}
