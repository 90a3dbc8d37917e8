import {
  Block,
  branchesOf,
  readSql,
  readWith,
  subqueriesIn,
  type CommonTable,
  type DatabaseSchema,
  type Dialect,
  type SchemaTable,
  type Span,
  type SqlStatement,
  type TokenList,
} from '@tybatis/mapper/tooling';
import { addRelation, readRelations } from './read-relations.js';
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
    const [statement] = readSql(sql, this.dialect).statements;
    const columns = statement && new Query(statement, this).columns;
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
    readonly statement: SqlStatement,
    readonly catalogue: Catalogue,
  ) {
    this.list = statement.list;
    this.columns = this.#readQuery(this.list.whole, undefined);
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
    const { tables = [], end: start = span.start } = readWith(list, span) ?? {};
    for (const table of tables) this.#readCommonTable(table, scope);
    return branchesOf(list, { ...span, start })
      .map((part) =>
        list.isSymbol(part.start, '(')
          ? this.#readQuery(list.inside(part.start), scope)
          : this.#readBlock(new Block(list, part), scope),
      )
      .reduce(unionOf);
  }

  #readCommonTable({ name, columns: names, body }: CommonTable, scope: Scope): void {
    scope.commonTables.set(name.toLowerCase(), undefined);
    const columns = this.#readQuery(body, scope);
    const labels = names.map((label) => ({ label }));
    scope.commonTables.set(name.toLowerCase(), columns && relabel(columns, labels));
  }

  #readBlock(block: Block, parent: Scope): Columns {
    const scope = this.#open(block, parent);
    readRelations(block, scope, {
      columnsOfQuery: (span) => this.#readQuery(span, parent)?.map(flatten),
      columnsOfTable: (name) => {
        const owner = commonTableOwner(scope, name.toLowerCase());
        return owner ? owner.commonTables.get(name.toLowerCase()) : this.catalogue.columnsOf(name);
      },
    });
    const target = block.start === this.statement.verbAt ? this.statement.insert?.tablePath.at(-1) : undefined;
    if (target !== undefined) addRelation(scope, target, this.catalogue.columnsOf(target));
    for (const subquery of subqueriesIn(this.list, block)) this.#readQuery(subquery, scope);
    return selectedColumns(block, scope);
  }
}
