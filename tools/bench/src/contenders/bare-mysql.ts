import mysql2, { type Connection, type ConnectionOptions, type PrepareStatementInfo } from 'mysql2';
import type { BareConnection, Reply } from './bare-pool.js';

/** How values reach MySQL: bound to a prepared statement, or escaped into the text. */
export type Protocol = 'prepared' | 'text';

/** A connection that holds its prepared statements itself, which saves mysql2 a key and a look-up for each call. */
export class BareMysql implements BareConnection {
  readonly #connection: Connection;
  readonly #protocol: Protocol;
  readonly #prepared = new Map<string, PrepareStatementInfo>();

  constructor(uri: string, protocol: Protocol, options?: ConnectionOptions) {
    this.#protocol = protocol;
    this.#connection = mysql2.createConnection({ uri, rowsAsArray: true, timezone: 'Z', trace: false, ...options });
  }

  send(sql: string, values: unknown[] | undefined, reply: Reply): void {
    if (values === undefined || this.#protocol === 'text') {
      this.#connection.query(sql, values, reply);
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
