import { randomBytes } from 'node:crypto';
import pg from 'pg';
import type { ScratchDatabase } from './scratch-database.js';
import { sharedPostgresUrl } from './shared-servers.js';

async function connect(server: string, database: string): Promise<pg.Client> {
  const client = new pg.Client(new URL(`/${database}${new URL(server).search}`, server).href);
  // A test may end this connection on the server. Its next query then fails, which is report enough.
  client.on('error', () => undefined);
  await client.connect();
  return client;
}

async function administer(server: string, sql: string): Promise<void> {
  const client = await connect(server, 'postgres');
  await client.query(sql).finally(() => client.end());
}

/** A new database on the shared PostgreSQL, or on the one at `serverUrl`. Its `query` takes `$1`, and gives the last rows. */
export async function scratchPostgres(schemaSql = '', serverUrl?: string): Promise<ScratchDatabase> {
  const server = serverUrl ?? (await sharedPostgresUrl());
  const name = `test_${randomBytes(8).toString('hex')}`;
  await administer(server, `create database ${name}`);
  const client = await connect(server, name);
  const database: ScratchDatabase = {
    url: new URL(`/${name}${new URL(server).search}`, server).href,
    name,
    async query<Result>(sql: string, values?: unknown): Promise<Result> {
      return [await client.query(sql, values as unknown[] | undefined)].flat().at(-1)?.rows as Result;
    },
    async drop(): Promise<void> {
      await client.end();
      await administer(server, `drop database if exists ${name} with (force)`);
    },
  };
  try {
    await client.query(schemaSql);
  } catch (error) {
    await database.drop();
    throw error;
  }
  return database;
}
