import type {
  BeginOptions,
  Connection,
  DataSource,
  Limits,
  RowStream,
  SqlOutcome,
  SqlRequest,
} from '../../driver/driver.js';

export function ignore(): void {
  // The failure reaches the caller by another promise, or changes nothing.
}

/** The connection of one transaction: borrowed when first needed, and given back with nothing left open on it. */
export class HeldConnection {
  readonly #dataSource: DataSource;
  readonly #options: BeginOptions;
  #connection: Connection | undefined;
  #cursor: RowStream | undefined;
  #hasBegun = false;

  constructor(dataSource: DataSource, options: BeginOptions) {
    this.#dataSource = dataSource;
    this.#options = options;
  }

  get isBorrowed(): boolean {
    return this.#connection !== undefined;
  }

  /** The connection, if BEGIN was sent and no statement has committed since. */
  get begun(): Connection | undefined {
    return this.#hasBegun ? this.#connection : undefined;
  }

  /** What the server last said. */
  get inTransaction(): boolean {
    return this.#connection?.inTransaction === true;
  }

  get cursor(): RowStream | undefined {
    return this.#cursor;
  }

  async borrow(limits: Limits): Promise<Connection> {
    return (this.#connection ??= await this.#dataSource.acquire('primary', limits));
  }

  async begin(limits: Limits): Promise<Connection> {
    const connection = await this.borrow(limits);
    await connection.begin(this.#options, limits);
    this.#hasBegun = true;
    return connection;
  }

  async execute(connection: Connection, request: SqlRequest): Promise<SqlOutcome> {
    const outcome = await connection.execute(request);
    this.noteStatus();
    return outcome;
  }

  /** After a statement that may have committed. */
  noteStatus(): void {
    this.#hasBegun = this.inTransaction;
  }

  async openCursor(connection: Connection, request: SqlRequest): Promise<RowStream> {
    return (this.#cursor = await connection.stream(request));
  }

  async closeCursor(): Promise<void> {
    const cursor = this.#cursor;
    if (!cursor) return;
    this.#cursor = undefined;
    await cursor.close().catch(ignore);
  }

  /** Never fails: a connection that cannot roll back is lost, and the server rolls back for it. */
  async rollback(): Promise<void> {
    await this.closeCursor();
    if (this.#connection?.inTransaction) await this.#connection.rollback().catch(ignore);
  }

  release(): void {
    this.#hasBegun = false;
    this.#connection?.release();
    this.#connection = undefined;
  }
}
