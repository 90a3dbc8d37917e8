import { defaultPoolSettings, readOptions, timeZoneOf, TybatisError, type TimeZone } from 'tybatis/extend';
import { tlsOf, withSslMode, type MysqlTlsOptions, type SslMode, type Tls } from './tls.js';

/** docs/drivers.md gives the defaults. All but `replicas` can also stand in the URL's query. */
export interface MysqlOptions {
  /** URLs of read replicas. Each takes the primary's options, and its account and database unless it names its own. */
  readonly replicas?: readonly string[];
  /** For each server. */
  readonly connectionLimit?: number;
  readonly acquireTimeoutMs?: number;
  readonly connectTimeoutMs?: number;
  /** How long the server gets to stop a cancelled statement before the connection is dropped. */
  readonly cancelTimeoutMs?: number;
  readonly idleTimeoutMs?: number;
  readonly closeTimeoutMs?: number;
  /** How long a dead replica is left alone before it is tried again. */
  readonly replicaRetryMs?: number;
  /** Accepted and ignored: no prepared statement is kept. */
  readonly maxPreparedStatements?: number;
  readonly multipleStatements?: boolean;
  /** The zone of DATETIME values and of the session: `UTC`, an offset or an IANA name. */
  readonly timezone?: string;
  /** `true` or an object: TLS, with the certificate and its name checked. */
  readonly ssl?: boolean | MysqlTlsOptions;
  /** `REQUIRED` encrypts and checks nothing, which reaches a server whose certificate is self-made. */
  readonly sslMode?: SslMode;
  /** The path of a PEM file with the authorities to trust. */
  readonly sslCa?: string;
  /** How text is compared where no column decides, as in `#{a} = #{b}`. Default: the server's for utf8mb4. */
  readonly connectionCollation?: string;
  /** `false` leaves out the session settings that only tune the server, for a proxy that they hinder. Default: true. */
  readonly tuneSession?: boolean;
  readonly socketPath?: string;
  /** Lets MySQL 8 send its RSA key for signing in over a connection without TLS. */
  readonly allowPublicKeyRetrieval?: boolean;
}

const defaults = {
  ...defaultPoolSettings,
  connectTimeoutMs: 5000,
  cancelTimeoutMs: 3000,
  replicaRetryMs: 2000,
  maxPreparedStatements: 128,
  multipleStatements: false,
  timezone: 'UTC',
  ssl: false,
  sslMode: '',
  sslCa: '',
  connectionCollation: '',
  tuneSession: true,
  socketPath: '',
  allowPublicKeyRetrieval: false,
};

export interface Server extends Readonly<typeof defaults> {
  readonly host: string;
  readonly port: number;
  /** For messages: it holds no secret. */
  readonly address: string;
  readonly user: string;
  readonly password: string;
  readonly database: string;
  readonly tls: Tls | undefined;
  readonly zone: TimeZone;
  readonly isReplica: boolean;
  /** An UPDATE counts the rows that it changed, as in the mysql client, and not those that it matched. */
  readonly countsChangedRows?: boolean;
}

/** The URL is never quoted, nor the parser's error kept: both hold the password. */
function invalidUrl(): TybatisError {
  const form = 'mysql://user:password@host:port/database';
  return new TybatisError(
    'INVALID_CONFIG',
    `the URL must have the form ${form}, with any at sign, /, ?, # or % in a part percent-encoded`,
  );
}

function parseUrl(text: string): URL {
  if (typeof text !== 'string' || !URL.canParse(text)) throw invalidUrl();
  const url = new URL(text);
  const isMysql = url.protocol === 'mysql:' || url.protocol === 'mariadb:';
  // An @ after the host means that a character of the password ended the host early.
  if (!isMysql || url.hostname === '' || url.hash !== '' || (url.pathname + url.search).includes('@'))
    throw invalidUrl();
  return url;
}

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    throw invalidUrl();
  }
}

/** The connection's text is always utf8mb4, which has a twin for each collation of utf8mb3. */
function collationOf(name: string): string {
  const [, rest] = /^utf8(?:mb[34])?_(\w+)$/i.exec(name) ?? [];
  if (rest !== undefined) return `utf8mb4_${rest.toLowerCase()}`;
  if (name === '') return name;
  throw new TybatisError('INVALID_CONFIG', 'connectionCollation must be one of utf8mb4, such as utf8mb4_unicode_ci');
}

function serverOf(url: URL, options: MysqlOptions, primaryUrl?: URL): Server {
  const tls = options.ssl instanceof Object ? options.ssl : undefined;
  const query = new URLSearchParams(
    [primaryUrl, url].flatMap((from) => (from ? [...withSslMode(from.searchParams)] : [])),
  );
  if (query.has('replicas'))
    throw new TybatisError('INVALID_CONFIG', 'replicas must be given as an option, not in the URL');
  const settings = readOptions(defaults, query, tls ? { ...options, ssl: true } : options, ['replicas']);
  const socketPath = primaryUrl ? (url.searchParams.get('socketPath') ?? '') : settings.socketPath;
  const account = url.username === '' ? (primaryUrl ?? url) : url;
  const port = Number(url.port || 3306);
  return {
    ...settings,
    socketPath,
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port,
    address: socketPath || `${url.hostname.toLowerCase()}:${port}`,
    user: decoded(account.username),
    password: decoded(account.password),
    database: decoded(url.pathname.slice(1) || (primaryUrl?.pathname.slice(1) ?? '')),
    tls: options.ssl === false && !options.sslMode ? undefined : tlsOf(settings, tls),
    connectionCollation: collationOf(settings.connectionCollation),
    zone: timeZoneOf(settings.timezone),
    isReplica: primaryUrl !== undefined,
  };
}

export function readServers(text: string, options: MysqlOptions): { primary: Server; replicas: Server[] } {
  const url = parseUrl(text);
  const replicas: unknown = options.replicas ?? [];
  if (!Array.isArray(replicas)) throw new TybatisError('INVALID_CONFIG', 'replicas must be a list of URLs');
  return {
    primary: serverOf(url, options),
    replicas: replicas.map((replica: string) => serverOf(parseUrl(replica), options, url)),
  };
}
