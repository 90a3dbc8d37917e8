import mysql2, { type Connection, type ConnectionOptions, type PrepareStatementInfo } from 'mysql2';
import { poolSize } from './contender.js';

type Reply = (error: Error | null, rows: unknown) => void;

/** A connection that holds its prepared statements itself, which saves mysql2 a key and a look-up for each call. */
export class BareConnection {
  readonly #connection: Connection;
  readonly #prepared = new Map<string, PrepareStatementInfo>();

  constructor(uri: string, options?: ConnectionOptions) {
    this.#connection = mysql2.createConnection({ uri, rowsAsArray: true, timezone: 'Z', trace: false, ...options });
  }

  /** Without `values`, the SQL goes as text. */
  send(sql: string, values: readonly unknown[] | undefined, reply: Reply): void {
    if (values === undefined) {
      this.#connection.query(sql, reply);
      return;
    }
    const prepared = this.#prepared.get(sql);
    if (prepared) {
      prepared.execute(values, reply);
      return;
    }
    this.#connection.prepare(sql, (error, statement) => {
      if (error) reply(error, undefined);
      else this.#prepared.set(sql, statement).get(sql)?.execute(values, reply);
    });
  }

  close(): Promise<unknown> {
    return new Promise((resolve) => this.#connection.end(resolve));
  }
}

/** The least that can be called a pool: no timeouts, no health checks, no recovery. It is faster than mysql2's own. */
export class BarePool {
  readonly #all: readonly BareConnection[];
  readonly #idle: BareConnection[];
  readonly #waiting: ((connection: BareConnection) => void)[] = [];

  constructor(uri: string, options?: ConnectionOptions) {
    this.#all = Array.from({ length: poolSize }, () => new BareConnection(uri, options));
    this.#idle = [...this.#all];
  }

  run<Result>(sql: string, values: readonly unknown[] | undefined, shape: (rows: never) => Result): Promise<Result> {
    return new Promise((resolve, reject) => {
      const use = (connection: BareConnection): void => {
        connection.send(sql, values, (error, rows) => {
          const next = this.#waiting.shift();
          if (next) next(connection);
          else this.#idle.push(connection);
          if (error) reject(error);
          else resolve(shape(rows as never));
        });
      };
      const connection = this.#idle.pop();
      if (connection) use(connection);
      else this.#waiting.push(use);
    });
  }

  close(): Promise<unknown> {
    return Promise.all(this.#all.map((connection) => connection.close()));
  }
}
