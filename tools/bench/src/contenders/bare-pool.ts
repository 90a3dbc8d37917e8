import { poolSize } from './contender.js';

export type Reply = (error: Error | null, rows: unknown) => void;

export interface BareConnection {
  /** Without `values`, the SQL goes as it is. */
  send(sql: string, values: unknown[] | undefined, reply: Reply): void;
  close(): Promise<unknown>;
}

/** The least that can be called a pool: no timeouts, no health checks, no recovery. It is faster than the drivers' own. */
export class BarePool {
  readonly #all: readonly BareConnection[];
  readonly #idle: BareConnection[];
  readonly #waiting: ((connection: BareConnection) => void)[] = [];

  constructor(connect: () => BareConnection) {
    this.#all = Array.from({ length: poolSize }, connect);
    this.#idle = [...this.#all];
  }

  lend(use: (connection: BareConnection) => void): void {
    const connection = this.#idle.pop();
    if (connection) use(connection);
    else this.#waiting.push(use);
  }

  takeBack(connection: BareConnection): void {
    const next = this.#waiting.shift();
    if (next) next(connection);
    else this.#idle.push(connection);
  }

  run<Result>(sql: string, values: unknown[] | undefined, shape: (rows: never) => Result): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.lend((connection) => {
        connection.send(sql, values, (error, rows) => {
          this.takeBack(connection);
          if (error) reject(error);
          else resolve(shape(rows as never));
        });
      });
    });
  }

  close(): Promise<unknown> {
    return Promise.all(this.#all.map((connection) => connection.close()));
  }
}
