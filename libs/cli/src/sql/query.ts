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
import { canBeNull, oneOf, sameName, type Scope, type SqlColumn } from './scope.js';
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
    if (table.viewSql) this.#columns.set(table, this.#viewColumns(table.viewSql, columns));
    return this.#columns.get(table);
  }

  /**
   * SQLite's catalogue calls every column of a view nullable, and gives an expression no type. MariaDB's calls a constant
   * NOT NULL, even under an outer join.
   */
  #viewColumns(sql: string, listed: readonly SqlColumn[]): Columns {
    const [statement] = readSql(sql, this.dialect).statements;
    const columns = statement && new Query(statement, this).columns;
    if (columns?.length !== listed.length) return listed;
    if (!this.dialect.hasTypedColumns) return relabel(columns, listed);
    return listed.map((column, index) => (canBeNull(columns[index] ?? {}) ? { ...column, isNullable: true } : column));
  }
}

function flatten(column: SqlColumn): SqlColumn {
  return { ...column, isNullable: canBeNull(column), relation: undefined };
}

function relabel(columns: readonly SqlColumn[], labelled: readonly SqlColumn[]): SqlColumn[] {
  return columns.map((column, index) => ({ ...flatten(column), label: labelled[index]?.label ?? column.label }));
}

function unionOf(first: Columns, second: Columns): Columns {
  return first?.map((column, index) => ({ ...oneOf([column, second?.[index] ?? {}]), label: column.label }));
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

  /** `onBranch` is told the columns so far, after each branch of a UNION. */
  #readQuery(span: Span, parent: Scope | undefined, onBranch?: (columns: Columns) => void): Columns {
    const { list } = this;
    if (span.end <= span.start || this.#readStarts.has(span.start)) return undefined;
    this.#readStarts.add(span.start);
    const scope = this.#open(span, parent);
    const { tables = [], end: start = span.start } = readWith(list, span) ?? {};
    for (const table of tables) this.#readCommonTable(table, scope);
    let columns: Columns;
    for (const [index, part] of branchesOf(list, { ...span, start }).entries()) {
      const own = list.isSymbol(part.start, '(')
        ? this.#readQuery(list.inside(part.start), scope)
        : this.#readBlock(new Block(list, part), scope);
      columns = index === 0 ? own : unionOf(columns, own);
      onBranch?.(columns);
    }
    return columns;
  }

  #readCommonTable({ name, columns: names, body }: CommonTable, scope: Scope): void {
    const labels = names.map((label) => ({ label }));
    const note = (columns: Columns): unknown =>
      scope.commonTables.set(name.toLowerCase(), columns && relabel(columns, labels));
    note(undefined);
    // A recursive branch reads the rows so far, and also those that it adds itself.
    const noteSoFar = (columns: Columns): unknown => note(columns?.map(({ label, kind }) => ({ label, kind })));
    note(this.#readQuery(body, scope, noteSoFar));
  }

  #readBlock(block: Block, parent: Scope): Columns {
    const scope = this.#open(block, parent);
    readRelations(block, scope, {
      columnsOfQuery: (span) => this.#readQuery(span, parent)?.map(flatten),
      columnsOfTable: (name, database) => {
        const { catalogue } = this;
        if (database !== undefined)
          return sameName(database, catalogue.schema?.name) ? catalogue.columnsOf(name) : undefined;
        const owner = commonTableOwner(scope, name.toLowerCase());
        return owner ? owner.commonTables.get(name.toLowerCase()) : catalogue.columnsOf(name);
      },
    });
    const target = block.start === this.statement.verbAt ? this.statement.insert?.tablePath.at(-1) : undefined;
    if (target !== undefined) addRelation(scope, target, this.catalogue.columnsOf(target));
    for (const subquery of subqueriesIn(this.list, block)) this.#readQuery(subquery, scope);
    return selectedColumns(block, scope, this.catalogue.dialect);
  }
}
