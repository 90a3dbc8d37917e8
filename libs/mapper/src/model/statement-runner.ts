/** The last argument of every call. */
export interface CallOptions {
  /** Stops the statement on the server. */
  readonly signal?: AbortSignal;
  /** In seconds; wins over the statement's own. */
  readonly timeout?: number;
  /** Read from the primary even when there are replicas. */
  readonly primary?: boolean;
}

/** Which page `selectPage` gives. */
export interface PageRequest {
  /** From 1. */
  readonly page: number;
  readonly pageSize: number;
}

/** One page of results, and in `total` the number on all pages. */
export interface Page<Item> extends PageRequest {
  readonly items: Item[];
  readonly total: number;
}

/** The calls of a factory or session that has no generated types. */
export interface StatementRunner {
  /** The only row, or null. More than one is an error. */
  selectOne<Row = unknown>(id: string, params?: unknown, options?: CallOptions): Promise<Row | null>;
  selectList<Row = unknown>(id: string, params?: unknown, options?: CallOptions): Promise<Row[]>;
  /** The rows by the value of their property `key`. The last row of a repeated key wins. */
  selectMap<Row = unknown, Key = unknown>(
    id: string,
    params: unknown,
    key: string,
    options?: CallOptions,
  ): Promise<Map<Key, Row>>;
  /** One page of a statement that has no LIMIT, and the number of results on all pages. */
  selectPage<Row = unknown>(id: string, params: unknown, page: PageRequest, options?: CallOptions): Promise<Page<Row>>;
  /** Reads the rows no faster than the loop takes them. The query starts when the loop does. */
  selectCursor<Row = unknown>(id: string, params?: unknown, options?: CallOptions): AsyncIterableIterator<Row>;
  /** Each write gives the number of rows it matched. */
  insert(id: string, params?: unknown, options?: CallOptions): Promise<number>;
  update(id: string, params?: unknown, options?: CallOptions): Promise<number>;
  delete(id: string, params?: unknown, options?: CallOptions): Promise<number>;
}

/** One entry of the `Statements` interface that `tybatis types` writes. */
interface StatementShape {
  readonly kind: string;
  readonly params: unknown;
  readonly result: unknown;
}

type IdOf<Statements, Kind> = {
  [Id in keyof Statements]: Statements[Id] extends { kind: Kind } ? Id : never;
}[keyof Statements];
type SelectId<Statements> = IdOf<Statements, 'select'>;
type WriteId<Statements> = IdOf<Statements, 'insert' | 'update' | 'delete'>;
type ParamsOf<Shape> = Shape extends StatementShape ? Shape['params'] : never;
type ResultOf<Shape> = Shape extends StatementShape ? Shape['result'] : never;
type CallArguments<Shape> =
  undefined extends ParamsOf<Shape>
    ? [params?: ParamsOf<Shape>, options?: CallOptions]
    : [params: ParamsOf<Shape>, options?: CallOptions];
type TypedWrite<Statements> = <Id extends WriteId<Statements>>(
  id: Id,
  ...rest: CallArguments<Statements[Id]>
) => Promise<number>;

/** The same calls, checked against generated types. */
export interface TypedStatementRunner<Statements> {
  selectOne<Id extends SelectId<Statements>>(
    id: Id,
    ...rest: CallArguments<Statements[Id]>
  ): Promise<ResultOf<Statements[Id]> | null>;
  selectList<Id extends SelectId<Statements>>(
    id: Id,
    ...rest: CallArguments<Statements[Id]>
  ): Promise<ResultOf<Statements[Id]>[]>;
  selectMap<Id extends SelectId<Statements>, Key extends keyof ResultOf<Statements[Id]> & string>(
    id: Id,
    params: ParamsOf<Statements[Id]>,
    key: Key,
    options?: CallOptions,
  ): Promise<Map<ResultOf<Statements[Id]>[Key], ResultOf<Statements[Id]>>>;
  selectPage<Id extends SelectId<Statements>>(
    id: Id,
    params: ParamsOf<Statements[Id]>,
    page: PageRequest,
    options?: CallOptions,
  ): Promise<Page<ResultOf<Statements[Id]>>>;
  selectCursor<Id extends SelectId<Statements>>(
    id: Id,
    ...rest: CallArguments<Statements[Id]>
  ): AsyncIterableIterator<ResultOf<Statements[Id]>>;
  insert: TypedWrite<Statements>;
  update: TypedWrite<Statements>;
  delete: TypedWrite<Statements>;
}

export type RunnerFor<Statements> = unknown extends Statements ? StatementRunner : TypedStatementRunner<Statements>;
