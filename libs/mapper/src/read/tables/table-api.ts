import type { TypeReference, ValueTyping } from '../../model/mapper-definition.js';
import type { CallOptions, Page, PageRequest } from '../../model/statement-runner.js';
import type { MapperMethod } from '../code/code-mapper.js';

export type PropertyName<Row> = keyof Row & string;

/** Some of a row's properties. One that is `undefined` counts as left out. */
export type Patch<Row> = { [Name in keyof Row]?: Row[Name] | undefined };

/** A column that needs more than its name. */
export interface ColumnOptions extends ValueTyping {
  readonly column: string;
  /** The database computes it, so it is read and never written. */
  readonly readOnly?: boolean;
}

/** How a table marks a row as deleted. */
export type SoftDelete<Row> = {
  [Name in PropertyName<Row>]: {
    readonly property: Name;
    /** What a row holds until it is deleted. It may be null. */
    readonly live: Row[Name];
    /** What a delete stores, or a function that gives it, such as `() => new Date()`. */
    readonly deleted: Row[Name] | (() => Row[Name]);
  };
}[PropertyName<Row>];

/** What `tableMethods` must know of a table. */
export interface TableOptions<Row, Key = PropertyName<Row> | readonly PropertyName<Row>[]> {
  /** Its name, after any schema and a dot. */
  readonly table: string;
  /** The property that holds the primary key, or a list of them. */
  readonly key: Key;
  /** The column of each property. A property that is not listed is neither read nor written. */
  readonly columns: { readonly [Name in PropertyName<Row>]?: string | ColumnOptions };
  /** A whole number that each update raises. An update that gives an older one throws STALE_ROW. */
  readonly version?: PropertyName<Row>;
  /** Makes the deletes mark rows, and hides marked rows from every method. */
  readonly softDelete?: SoftDelete<Row>;
  /** Called for each row that is inserted. Gives values, a key too, for what the row leaves undefined or null. */
  readonly onInsert?: (row: Readonly<Patch<Row>>) => Patch<Row> | undefined;
  /** Called for each patch, and for a soft delete. Its values take the place of the patch's own. */
  readonly onUpdate?: (patch: Readonly<Patch<Row>>) => Patch<Row> | undefined;
  /** The class or alias of the rows. Default: plain objects. */
  readonly resultType?: TypeReference;
}

/** An `Example`. */
export interface Filter<Row> {
  readonly oredCriteria: readonly unknown[];
  orderBy(property: PropertyName<Row>): unknown;
}

type Write<Kind extends 'insert' | 'update' | 'delete', Args extends unknown[]> = MapperMethod<
  Kind,
  (...args: [...Args, options?: CallOptions]) => Promise<number>
>;

type Search<Row, Result> = (example?: Filter<Row>, options?: CallOptions) => Result;

/** The methods of one table. `Id` is what finds a row, and `Keyed` a patch with its key. Each write gives a row count. */
export interface TableMethods<Row, Id, Keyed> {
  /** The row with this key, or null. */
  readonly selectById: MapperMethod<'selectOne', (id: Id, options?: CallOptions) => Promise<Row | null>>;
  /** The rows with these keys, in no set order. */
  readonly selectByIds: MapperMethod<'selectList', (ids: readonly Id[], options?: CallOptions) => Promise<Row[]>>;
  /** The only row that matches, or null. More than one is an error. */
  readonly selectOne: MapperMethod<'selectOne', Search<Row, Promise<Row | null>>>;
  /** The rows that match. */
  readonly selectList: MapperMethod<'selectList', Search<Row, Promise<Row[]>>>;
  /** One page of the rows that match, in the Example's order and then by key. */
  readonly selectPage: MapperMethod<
    'selectPage',
    (example: Filter<Row> | undefined, page: PageRequest, options?: CallOptions) => Promise<Page<Row>>
  >;
  /** Streams the rows that match. */
  readonly selectCursor: MapperMethod<'selectCursor', Search<Row, AsyncIterableIterator<Row>>>;
  /** The number of rows that match. */
  readonly selectCount: MapperMethod<'selectOne', Search<Row, Promise<number>>>;
  /** Inserts a row, and writes its key and filled values into it. What is undefined gets the column's default. */
  readonly insert: Write<'insert', [row: Patch<Row>]>;
  /** As `insert`, in few statements. Stores all the rows or none. */
  readonly insertMany: Write<'insert', [rows: readonly Patch<Row>[]]>;
  /** Updates each row whose key is stored, and inserts the others. Stores all the rows or none. */
  readonly upsert: Write<'insert', [rows: Patch<Row> | readonly Patch<Row>[]]>;
  /** Changes the row with the patch's key. `undefined` leaves a column, and `null` clears it. */
  readonly updateById: Write<'update', [patch: Keyed]>;
  /** As `updateById`, in few statements. Stores all the patches or none. */
  readonly updateMany: Write<'update', [patches: readonly Keyed[]]>;
  /** Applies one patch to the rows that match. An Example with no condition needs `allowAllRows()`. */
  readonly update: Write<'update', [patch: Patch<Row>, example: Filter<Row>]>;
  /** Deletes the row with this key. */
  readonly deleteById: Write<'delete', [id: Id]>;
  /** Deletes the rows with these keys, all or none. */
  readonly deleteByIds: Write<'delete', [ids: readonly Id[]]>;
  /** Deletes the rows that match. An Example with no condition needs `allowAllRows()`. */
  readonly delete: Write<'delete', [example: Filter<Row>]>;
}
