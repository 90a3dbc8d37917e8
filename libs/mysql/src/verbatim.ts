import mysql2, { type Connection, type Query } from 'mysql2';
import type { OnReply } from './wire.js';

interface Startable {
  start(packet?: unknown, connection?: Connection): unknown;
}

const { createQuery } = (
  mysql2 as unknown as {
    Connection: { createQuery: (sql: string, onReply: unknown, none: undefined, config: unknown) => Query & Startable };
  }
).Connection;

const binaryCharset = 63;

/**
 * Sends SQL byte for byte, as the mysql client does. mysql2 encodes all text in the session's character set, which would
 * change a dump's binary values, so for the moment of sending it is told that the set is binary.
 */
export function queryBytes(connection: Connection, bytes: Buffer, onReply: OnReply | undefined): Query {
  const query = createQuery(bytes.toString('latin1'), onReply, undefined, connection.config);
  const start = query.start.bind(query);
  query.start = (packet?: unknown): unknown => {
    const { config } = connection;
    const { charsetNumber } = config;
    config.charsetNumber = binaryCharset;
    try {
      return start(packet, connection);
    } finally {
      config.charsetNumber = charsetNumber;
    }
  };
  return connection.query(query);
}
