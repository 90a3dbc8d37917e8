import { randomBytes } from 'node:crypto';
import { createConnection, type Connection, type QueryValues, type RowDataPacket } from 'mysql2/promise';
import { sharedMysqlUrl } from './shared-servers.js';

export interface ScratchDatabase {
  readonly url: string;
  readonly name: string;
  /**
   * Runs SQL on the database's one side connection, apart from the code under test.
   * Gives the rows, or a write's counts, or for several statements a list of those.
   */
  query<Result = Record<string, unknown>[]>(sql: string, values?: QueryValues): Promise<Result>;
  /** Ends the connections that still use the database, and removes it. */
  drop(): Promise<void>;
}

/** A new utf8mb4 database on the shared server, or on the one at `serverUrl`. */
export async function scratchDatabase(schemaSql = '', serverUrl?: string): Promise<ScratchDatabase> {
  const url = new URL(serverUrl ?? (await sharedMysqlUrl()));
  const name = `test_${randomBytes(8).toString('hex')}`;
  const server = url.href;
  url.pathname = `/${name}`;

  const connection = await connect(server);
  const database: ScratchDatabase = {
    url: url.href,
    name,
    query: async <Result>(sql: string, values?: QueryValues) => (await connection.query(sql, values))[0] as Result,
    async drop(): Promise<void> {
      connection.destroy();
      await dropDatabase(server, name);
    },
  };
  try {
    await connection.query(`create database ${name} character set utf8mb4; use ${name}`);
    if (schemaSql.trim() !== '') await connection.query(schemaSql);
  } catch (error) {
    await database.drop();
    throw error;
  }
  return database;
}

async function connect(uri: string): Promise<Connection> {
  const connection = await createConnection({
    uri,
    multipleStatements: true,
    supportBigNumbers: true,
    timezone: 'Z',
    connectTimeout: 60_000,
  });
  // A test may end this connection on the server. Its next query then fails, which is report enough.
  connection.on('error', () => undefined);
  return connection;
}

async function dropDatabase(server: string, name: string): Promise<void> {
  const connection = await connect(server);
  try {
    // A transaction that a failed test left open would make the drop wait for ever.
    const [users] = await connection.query<RowDataPacket[]>(
      'select id as id from information_schema.processlist where db = ?',
      [name],
    );
    await Promise.allSettled(users.map((user) => connection.query('kill ?', [Number(user.id)])));
    await connection.query(`drop database if exists ${name}`);
  } finally {
    await connection.end();
  }
}
