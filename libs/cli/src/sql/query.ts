import {
  tokenize,
  TokenList,
  type Span,
  type DatabaseSchema,
  type Dialect,
  type SchemaTable,
  type SqlToken,
} from '@tybatis/mapper/tooling';
import { readRelations, startsQuery } from './read-relations.js';
import { canBeNull, sameName, type Scope, type SqlColumn } from './scope.js';
import { selectedColumns } from './select-list.js';

type Columns = readonly SqlColumn[] | undefined;

/** The tables that queries can name, with their columns. */
export class Catalogue {
  readonly #columns = new Map<SchemaTable, Columns>();

  constructor(
    readonly dialect: Dialect,
    readonly schema?: DatabaseSchema,
  ) {}

  table(name: string): SchemaTable | undefined {
    const tables = this.schema?.tables ?? [];
    return tables.find((table) => table.name === name) ?? tables.find((table) => sameName(table.name, name));
  }

  columnsOf(name: string): Columns {
    const table = this.table(name);
    if (!table || this.#columns.has(table)) return table && this.#columns.get(table);
    const columns = table.columns.map((declared) => {
      const { name: label, kind, isNullable } = declared;
      return { label, kind, isNullable, declared };
    });
    this.#columns.set(table, columns);
    if (!this.dialect.hasTypedColumns && table.viewSql)
      this.#columns.set(table, this.#viewColumns(table.viewSql, columns));
    return this.#columns.get(table);
  }

  /** SQLite's catalogue calls every column of a view nullable, and gives an expression no type. */
  #viewColumns(sql: string, listed: readonly SqlColumn[]): Columns {
    const { columns } = new Query(tokenize(sql, this.dialect).tokens, this);
    return columns?.length === listed.length ? relabel(columns, listed) : listed;
  }
}

function flatten(column: SqlColumn): SqlColumn {
  return { ...column, isNullable: canBeNull(column), relation: undefined };
}

function relabel(columns: readonly SqlColumn[], labelled: readonly SqlColumn[]): SqlColumn[] {
  return columns.map((column, index) => ({ ...flatten(column), label: labelled[index]?.label ?? column.label }));
}

function unionOf(first: Columns, second: Columns): Columns {
  return first?.map((column, index) => {
    const other = second?.[index] ?? {};
    const answers = [canBeNull(column), canBeNull(other)];
    return {
      label: column.label,
      kind: column.kind === other.kind ? column.kind : undefined,
      declared: column.declared === other.declared ? column.declared : undefined,
      isNullable: answers.includes(true) || (answers.includes(undefined) ? undefined : false),
    };
  });
}

function commonTableOwner(scope: Scope | undefined, name: string): Scope | undefined {
  return !scope || scope.commonTables.has(name) ? scope : commonTableOwner(scope.parent, name);
}

/** Follows the names of one statement to the schema. It is lenient: what it cannot follow is unknown, never an error. */
export class Query {
  readonly list: TokenList;
  readonly columns: Columns;
  readonly #scopes: Scope[] = [];
  readonly #readStarts = new Set<number>();

  constructor(
    tokens: readonly SqlToken[],
    readonly catalogue: Catalogue,
  ) {
    this.list = new TokenList(tokens);
    this.columns = this.#readQuery({ start: 0, end: tokens.length }, undefined);
  }

  get hasJoin(): boolean {
    return this.#scopes.some(({ relations }) => relations.length > 1);
  }

  scopeAt(at: number): Scope | undefined {
    return this.#scopes.findLast(({ start, end }) => start <= at && at < end);
  }

  #open({ start, end }: Span, parent: Scope | undefined): Scope {
    const scope: Scope = { start, end, parent, relations: [], commonTables: new Map() };
    this.#scopes.push(scope);
    return scope;
  }

  #readQuery(span: Span, parent: Scope | undefined): Columns {
    const { list } = this;
    if (span.end <= span.start || this.#readStarts.has(span.start)) return undefined;
    this.#readStarts.add(span.start);
    const scope = this.#open(span, parent);
    const start = list.isWord(span.start, 'with') ? this.#readCommonTables(span, scope) : span.start;
    return list
      .split({ ...span, start }, (at) => list.isWord(at, 'union', 'except', 'intersect'))
      .map((part) => ({ ...part, start: part.start + (list.isWord(part.start, 'all', 'distinct') ? 1 : 0) }))
      .map((part) =>
        list.isSymbol(part.start, '(') ? this.#readQuery(list.inside(part.start), scope) : this.#readBlock(part, scope),
      )
      .reduce(unionOf);
  }

  /** Gives the position after the WITH clause. */
  #readCommonTables(span: Span, scope: Scope): number {
    const { list } = this;
    const start = span.start + (list.isWord(span.start + 1, 'recursive') ? 2 : 1);
    const end = list.find({ ...span, start }, (at) => list.isWord(at, 'select', 'insert', 'update', 'delete'));
    for (const part of list.split({ start, end })) {
      const name = list.valueAt(part.start).toLowerCase();
      const names = list.isSymbol(part.start + 1, '(') ? list.split(list.inside(part.start + 1)) : [];
      scope.commonTables.set(name, undefined);
      const columns = this.#readQuery(list.inside(list.startOf(part.end - 1)), scope);
      const labels = names.map(({ start: at }) => ({ label: list.valueAt(at) }));
      scope.commonTables.set(name, columns && relabel(columns, labels));
    }
    return end;
  }

  #readBlock(block: Span, parent: Scope): Columns {
    const { list } = this;
    const scope = this.#open(block, parent);
    readRelations(list, block, scope, {
      columnsOfQuery: (span) => this.#readQuery(span, parent)?.map(flatten),
      columnsOfTable: (name) => {
        const owner = commonTableOwner(scope, name.toLowerCase());
        return owner ? owner.commonTables.get(name.toLowerCase()) : this.catalogue.columnsOf(name);
      },
    });
    for (let at = block.start; at < block.end; at += 1) {
      if (!list.isSymbol(at, '(') || !startsQuery(list, at)) continue;
      this.#readQuery(list.inside(at), scope);
      at = list.after(at) - 1;
    }
    return selectedColumns(list, block, scope);
  }
}
