import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defaultPoolSettings, readOptions, timeZoneOf, TybatisError, type TimeZone } from 'tybatis/extend';

/** docs/drivers.md gives the defaults. Each can also stand in a URL's query. */
export interface SqliteOptions {
  readonly connectionLimit?: number;
  readonly acquireTimeoutMs?: number;
  readonly idleTimeoutMs?: number;
  readonly closeTimeoutMs?: number;
  /** How long a write or a transaction waits for the database's one write lock. */
  readonly lockTimeoutMs?: number;
  readonly multipleStatements?: boolean;
  /** The zone of DATETIME values: `UTC`, an offset or an IANA name. */
  readonly timezone?: string;
}

const defaults = { ...defaultPoolSettings, lockTimeoutMs: 10_000, multipleStatements: false, timezone: 'UTC' };

export interface Settings extends Readonly<typeof defaults> {
  /** Absolute. Undefined for `:memory:`. */
  readonly path: string | undefined;
  readonly zone: TimeZone;
}

/** The location is never quoted: given by mistake, another database's URL holds a password. */
function invalidLocation(): TybatisError {
  return new TybatisError('INVALID_CONFIG', 'a SQLite database is a path, a file: or sqlite: URL, or ":memory:"');
}

function splitLocation(location: string): { path: string; query?: string } {
  const [, scheme, rest = '', query] = /^(file|sqlite):([^?]*)(?:\?(.*))?$/is.exec(location) ?? [];
  if (scheme === undefined) return { path: /^[a-z][\w+.:-]+:\/\//i.test(location) ? '' : location };
  try {
    const isFileUrl = scheme.toLowerCase() === 'file' && rest.startsWith('//');
    return { path: isFileUrl ? fileURLToPath(`file:${rest}`) : decodeURIComponent(rest.replace(/^\/\//, '')), query };
  } catch {
    throw invalidLocation();
  }
}

export function readSettings(location: string, options: SqliteOptions): Settings {
  if (typeof location !== 'string') throw invalidLocation();
  const { path, query } = splitLocation(location);
  if (path.trim() === '' || path.includes('\0')) throw invalidLocation();
  const settings = readOptions(defaults, new URLSearchParams(query), options);
  return { ...settings, path: path === ':memory:' ? undefined : resolve(path), zone: timeZoneOf(settings.timezone) };
}
