import { errnos, type DriverError } from './errors.js';
import type { Server } from './options.js';
import { offsetInPlaceOf } from './session-zone.js';
import type { Wire } from './wire.js';

/** What the driver must know of a connection's settings. */
export interface Session {
  readonly hasBackslashEscapes: boolean;
  readonly hasAnsiQuotes: boolean;
  /** False once a statement has chosen another character set. */
  readonly readsUtf8: boolean;
  readonly maxPacketBytes: number;
  /** Tells apart the servers behind one address. */
  readonly serverName: string;
}

/** The server drops a cursor whose reader pauses for longer than this. Its default is one minute. */
const slowReaderSeconds = 600;
/** An IN list shorter than this, such as a batch of nested selects, is estimated from the index, not from statistics. */
const indexDiveLimit = 1001;

export async function readSession(wire: Wire): Promise<Session> {
  const [sqlMode, charset, maxPacket, ...name] = await wire.firstRow(
    'select @@sql_mode, @@character_set_client, @@max_allowed_packet, @@hostname, @@port, @@server_id',
  );
  return {
    hasBackslashEscapes: !String(sqlMode).includes('NO_BACKSLASH_ESCAPES'),
    hasAnsiQuotes: String(sqlMode).includes('ANSI_QUOTES'),
    readsUtf8: String(charset) === 'utf8mb4',
    maxPacketBytes: Number(maxPacket),
    serverName: name.join('/'),
  };
}

async function setSession(wire: Wire, { connectionCollation, tuneSession }: Server, zoneName: string): Promise<void> {
  const names = `names utf8mb4${connectionCollation && ` collate ${connectionCollation}`}`;
  const tuning = `, net_write_timeout = ${slowReaderSeconds}, eq_range_index_dive_limit = ${indexDiveLimit}, completion_type = 0`;
  // MySQL flags a new session as auto-committing even where its default is off, so the flag cannot be trusted.
  await wire.send(`set ${names}, autocommit = 1, time_zone = '${zoneName}'${tuneSession ? tuning : ''}`);
}

export async function startSession(wire: Wire, server: Server): Promise<Session> {
  try {
    await setSession(wire, server, server.zone.name);
  } catch (error) {
    if ((error as DriverError).errno !== errnos.unknownTimeZone) throw error;
    await setSession(wire, server, offsetInPlaceOf(server.zone));
  }
  if (server.isReplica) await wire.send('set session transaction read only');
  return readSession(wire);
}
