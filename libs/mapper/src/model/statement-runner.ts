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
  /**
   * The only result, or null. More than one fails with `TOO_MANY_RESULTS`.
   *
   * @example
   * const note = await db.selectOne<Note>('notes.byId', { id: 7 });
   */
  selectOne<Row = unknown>(id: string, params?: unknown, options?: CallOptions): Promise<Row | null>;
  /**
   * All the results, held in memory; `[]` if there are none. For very many, use `selectCursor`.
   *
   * @example
   * const notes = await db.selectList<Note>('notes.search', { like: 'm%' });
   */
  selectList<Row = unknown>(id: string, params?: unknown, options?: CallOptions): Promise<Row[]>;
  /**
   * The results by the value of their property `key`. The last one of a repeated key wins.
   *
   * @example
   * const byId = await db.selectMap<Note>('notes.search', { like: 'm%' }, 'id');
   */
  selectMap<Row = unknown, Key = unknown>(
    id: string,
    params: unknown,
    key: string,
    options?: CallOptions,
  ): Promise<Map<Key, Row>>;
  /**
   * One page of what `selectList` would give, and the number of results on all pages. Pages count from 1.
   *
   * @example
   * const { items, total } = await db.selectPage<Note>('notes.search', { like: 'm%' }, { page: 1, pageSize: 20 });
   */
  selectPage<Row = unknown>(id: string, params: unknown, page: PageRequest, options?: CallOptions): Promise<Page<Row>>;
  /**
   * Reads the rows no faster than the loop takes them. The query starts when the loop does, and holds a connection
   * until it ends.
   *
   * @example
   * for await (const note of db.selectCursor<Note>('notes.all')) console.log(note.body);
   */
  selectCursor<Row = unknown>(id: string, params?: unknown, options?: CallOptions): AsyncIterableIterator<Row>;
  /**
   * Gives the number of rows, as the database counts them. A generated key goes to the `keyProperty` of `params`.
   *
   * @example
   * const note = { body: 'milk' };
   * await db.insert('notes.add', note); // with useGeneratedKeys and keyProperty="id", this sets note.id
   */
  insert(id: string, params?: unknown, options?: CallOptions): Promise<number>;
  /** Gives the number of rows matched, including those that already had the new values. */
  update(id: string, params?: unknown, options?: CallOptions): Promise<number>;
  /** Gives the number of rows deleted. */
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
  /**
   * The only result, or null. More than one fails with `TOO_MANY_RESULTS`.
   *
   * @example
   * const note = await db.selectOne('notes.byId', { id: 7 });
   */
  selectOne<Id extends SelectId<Statements>>(
    id: Id,
    ...rest: CallArguments<Statements[Id]>
  ): Promise<ResultOf<Statements[Id]> | null>;
  /**
   * All the results, held in memory; `[]` if there are none. For very many, use `selectCursor`.
   *
   * @example
   * const notes = await db.selectList('notes.search', { like: 'm%' });
   */
  selectList<Id extends SelectId<Statements>>(
    id: Id,
    ...rest: CallArguments<Statements[Id]>
  ): Promise<ResultOf<Statements[Id]>[]>;
  /**
   * The results by the value of their property `key`. The last one of a repeated key wins.
   *
   * @example
   * const byId = await db.selectMap('notes.search', { like: 'm%' }, 'id');
   */
  selectMap<Id extends SelectId<Statements>, Key extends keyof ResultOf<Statements[Id]> & string>(
    id: Id,
    params: ParamsOf<Statements[Id]>,
    key: Key,
    options?: CallOptions,
  ): Promise<Map<ResultOf<Statements[Id]>[Key], ResultOf<Statements[Id]>>>;
  /**
   * One page of what `selectList` would give, and the number of results on all pages. Pages count from 1.
   *
   * @example
   * const { items, total } = await db.selectPage('notes.search', { like: 'm%' }, { page: 1, pageSize: 20 });
   */
  selectPage<Id extends SelectId<Statements>>(
    id: Id,
    params: ParamsOf<Statements[Id]>,
    page: PageRequest,
    options?: CallOptions,
  ): Promise<Page<ResultOf<Statements[Id]>>>;
  /**
   * Reads the rows no faster than the loop takes them. The query starts when the loop does, and holds a connection
   * until it ends.
   *
   * @example
   * for await (const note of db.selectCursor('notes.all')) console.log(note.body);
   */
  selectCursor<Id extends SelectId<Statements>>(
    id: Id,
    ...rest: CallArguments<Statements[Id]>
  ): AsyncIterableIterator<ResultOf<Statements[Id]>>;
  /**
   * Gives the number of rows, as the database counts them. A generated key goes to the `keyProperty` of `params`.
   *
   * @example
   * const note = { body: 'milk' };
   * await db.insert('notes.add', note); // with useGeneratedKeys and keyProperty="id", this sets note.id
   */
  insert: TypedWrite<Statements>;
  /** Gives the number of rows matched, including those that already had the new values. */
  update: TypedWrite<Statements>;
  /** Gives the number of rows deleted. */
  delete: TypedWrite<Statements>;
}

export type RunnerFor<Statements> = unknown extends Statements ? StatementRunner : TypedStatementRunner<Statements>;
