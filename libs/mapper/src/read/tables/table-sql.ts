// The dynamic SQL of the table methods. render/tables/table-parameters.ts gives it what it reads:
// `row`, `rows` or `patch`, `given.c0`... for each column that has a value, `filter`, `order` and `live`.
import type { SourceLocation } from '../../base/tybatis-error.js';
import type { SqlNode } from '../../model/sql-node.js';
import { insertedColumns, patchedColumns, type Table, type TableAction, type TableColumn } from '../../model/table.js';
import type { Dialect } from '../../sql/dialect.js';

type Part = string | SqlNode | readonly Part[];

/** The conditions of a WHERE, each beginning with `and`. */
type Conditions = Part;

class TableSql {
  constructor(
    readonly table: Table,
    readonly dialect: Dialect,
    readonly location: SourceLocation,
  ) {}

  of(action: TableAction): Part {
    const columns = this.table.columns.map(({ sql }) => sql).join(', ');
    const key = this.table.key.map(({ sql }) => sql).join(', ');
    switch (action) {
      case 'selectById':
        return this.#select(columns, this.#byKey());
      case 'selectByIds':
        return this.#select(columns, this.#byKeys());
      case 'select':
        return [this.#select(columns, this.#byFilter()), this.#if('order != null', 'order by ${order}')];
      case 'selectPage':
        return [this.#select(columns, this.#byFilter()), 'order by', this.#if('order != null', '${order},'), key];
      case 'selectCount':
        return this.#select('count(*)', this.#byFilter());
      case 'findStored':
        // The server says which of the keys each row has, as only it knows whether `a` equals `A`.
        return [
          this.#select(['case', this.#whenKey('${at}'), 'end'], this.#byKeys()),
          this.#if('locks', this.dialect.tableWrites.lockingRead),
        ];
      case 'insert':
      case 'insertMany':
      case 'upsert':
        return this.#insert();
      case 'updateById':
        return this.#update(action, [this.#byKey(), this.#byVersion(action)]);
      case 'update':
        return this.#update(action, [this.#byFilter(), this.#byVersion(action)]);
      case 'updateMany':
        return this.#update(action, [this.#byKeys(), this.#byVersion(action)]);
      case 'deleteById':
        return this.#delete(this.#byKey());
      case 'deleteByIds':
        return this.#delete(this.#byKeys());
      case 'delete':
        return this.#delete(this.#byFilter());
    }
  }

  nodes(part: Part): SqlNode[] {
    if (typeof part === 'string') return [{ kind: 'text', text: part, location: this.location }];
    return 'kind' in part ? [part] : part.flatMap((inner) => this.nodes(inner));
  }

  #select(columns: Part, conditions: Conditions): Part {
    return ['select', columns, `from ${this.table.sql}`, this.#where(conditions)];
  }

  #insert(): Part {
    const columns = insertedColumns(this.table);
    const list = (cell: (column: TableColumn) => Part): Part => [
      '(',
      this.#commaList(columns.map((column) => this.#if(this.#given(column), [cell(column), ', ']))),
      ')',
    ];
    const value = (column: TableColumn): Part =>
      this.dialect.tableWrites.hasDefaultInValues
        ? this.#choose(this.#given(column, 'entry.lacks'), 'default', this.#value(column, 'entry.row'))
        : this.#value(column, 'entry.row');
    const rows = [list(({ sql }) => sql), 'values', this.#each(list(value), ',', 'entry', 'entries')];
    return [`insert into ${this.table.sql}`, this.#choose(this.#anyGiven(columns), rows, this.dialect.defaultValues)];
  }

  #update(action: TableAction, conditions: Conditions): Part {
    const { sql, key, version } = this.table;
    const columns = patchedColumns(this.table, action);
    const assignments = columns.map((column) =>
      this.#if(this.#given(column), [`${column.sql} = `, this.#patched(column, action), ', ']),
    );
    // A patch with nothing in it still counts the rows that it matches.
    const unchanged = key.slice(-1).map((column) => `${column.sql} = ${column.sql}`);
    const last = version
      ? `${version.sql} = coalesce(${version.sql}, 0) + 1`
      : this.#if(`!(${this.#anyGiven(columns)})`, unchanged);
    return [`update ${sql} set`, this.#commaList([assignments, last]), this.#where(conditions)];
  }

  #delete(conditions: Conditions): Part {
    const { sql, softDelete } = this.table;
    return softDelete ? this.#update('updateById', conditions) : [`delete from ${sql}`, this.#where(conditions)];
  }

  #where(conditions: Conditions): Part {
    const { softDelete } = this.table;
    const isLive = softDelete?.live === null ? 'is null' : `= ${softDelete?.column.bind('live') ?? ''}`;
    const children = this.nodes([conditions, softDelete ? ` and ${softDelete.column.sql} ${isLive}` : []]);
    return { kind: 'trim', prefix: 'where', prefixOverrides: 'and ', children, location: this.location };
  }

  #byFilter(): Conditions {
    return this.#if('filter != null', ' and (${filter})');
  }

  #byKey(): Conditions {
    return ` and ${this.#isKey()}`;
  }

  /** The list of the first column alone lets every database use the key's index. */
  #byKeys(): Conditions {
    const { key } = this.table;
    const isAmong = (columns: readonly TableColumn[]): Part => {
      const tuple = (parts: string[]): string => (parts.length > 1 ? `(${parts.join(', ')})` : parts.join(''));
      const item = tuple(columns.map((column) => this.#value(column)));
      return [` and ${tuple(columns.map(({ sql }) => sql))} in (`, this.#each(item, ','), ')'];
    };
    return this.#choose('hasRows', [isAmong(key.slice(0, 1)), key.length > 1 ? isAmong(key) : []], ' and 1 = 0');
  }

  #byVersion(action: TableAction): Conditions {
    const { version } = this.table;
    if (!version) return [];
    return this.#if(this.#given(version), [` and coalesce(${version.sql}, 0) = `, this.#patched(version, action)]);
  }

  /** The patch's value. Where several patches differ in it, each row's own. */
  #patched(column: TableColumn, action: TableAction): Part {
    const shared = this.#value(column, 'patch');
    if (action !== 'updateMany') return shared;
    // ELSE is never reached, but tells the server the type.
    const own = ['case ', this.#whenKey(this.#value(column)), ` else ${column.sql} end`];
    return this.#choose(this.#given(column, 'differs'), own, shared);
  }

  #isKey(): string {
    return this.table.key.map((column) => `${column.sql} = ${this.#value(column)}`).join(' and ');
  }

  #whenKey(result: string): Part {
    const [only, other] = this.table.key;
    if (!only || other) return this.#each(`when ${this.#isKey()} then ${result}`, ' ');
    return [`${only.sql} `, this.#each(`when ${this.#value(only)} then ${result}`, ' ')];
  }

  #value(column: TableColumn, owner = 'row'): string {
    return column.bind(`${owner}.${column.property}`);
  }

  /** Columns go by their position in tests, where a property's name could be taken for a keyword. */
  #given(column: TableColumn, flags = 'given'): string {
    return `${flags}.c${this.table.columns.indexOf(column)}`;
  }

  #anyGiven(columns: readonly TableColumn[]): string {
    const half = columns.length >> 1;
    if (half === 0) return columns[0] ? this.#given(columns[0]) : 'false';
    // In halves, so that a wide table stays within the depth that an expression may have.
    return `(${this.#anyGiven(columns.slice(0, half))} or ${this.#anyGiven(columns.slice(half))})`;
  }

  #if(test: string, body: Part): Extract<SqlNode, { kind: 'if' }> {
    return { kind: 'if', test, children: this.nodes(body), location: this.location };
  }

  #choose(test: string, body: Part, otherwise: Part): SqlNode {
    const { location } = this;
    return { kind: 'choose', branches: [this.#if(test, body)], otherwise: this.nodes(otherwise), location };
  }

  #each(body: Part, separator: string, item = 'row', collection = 'rows'): SqlNode {
    const { location } = this;
    return { kind: 'foreach', collection, item, index: 'at', separator, children: this.nodes(body), location };
  }

  #commaList(items: Part): SqlNode {
    return { kind: 'trim', suffixOverrides: ',', children: this.nodes(items), location: this.location };
  }
}

/** The body of a table method's statement, as a mapper's XML would give it. */
export function tableSql(table: Table, action: TableAction, dialect: Dialect, location: SourceLocation): SqlNode[] {
  const writer = new TableSql(table, dialect, location);
  return writer.nodes(writer.of(action));
}
