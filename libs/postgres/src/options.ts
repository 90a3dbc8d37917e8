import { defaultPoolSettings, readOptions, timeZoneOf, TybatisError, type TimeZone } from 'tybatis/extend';
import { tlsDefaults, tlsOf, type PostgresTlsOptions, type SslMode, type Tls } from './tls.js';

/** docs/postgres.md gives the defaults. All but `replicas` can also stand in the URL's query. */
export interface PostgresOptions {
  /** URLs of standbys. Each takes the primary's options, and its account and database unless it names its own. */
  readonly replicas?: readonly string[];
  /** How long a dead replica is left alone. */
  readonly replicaRetryMs?: number;
  /** The most connections to each server. */
  readonly connectionLimit?: number;
  readonly acquireTimeoutMs?: number;
  readonly connectTimeoutMs?: number;
  readonly idleTimeoutMs?: number;
  readonly closeTimeoutMs?: number;
  /** How long a cancelled statement may take to stop before its connection is dropped. */
  readonly cancelTimeoutMs?: number;
  /** `false` keeps no prepared statement on the server. Behind a pooler such as PgBouncer none is kept anyway. */
  readonly prepare?: boolean;
  /** How many prepared statements each connection keeps. */
  readonly maxPreparedStatements?: number;
  readonly multipleStatements?: boolean;
  /** The zone of the session, and so of `timestamp` values: `UTC`, an offset or an IANA name. */
  readonly timezone?: string;
  /** The schemas in which names are looked up, as in `shop, public`. */
  readonly searchPath?: string;
  /** Shown in `pg_stat_activity`. */
  readonly applicationName?: string;
  /** Settings for each session, as in `-c lock_timeout=5s`. */
  readonly options?: string;
  /** The folder of the server's Unix socket. */
  readonly socketPath?: string;
  /** `true` or an object: TLS, with the certificate and its name checked. */
  readonly ssl?: boolean | PostgresTlsOptions;
  /** As libpq's `sslmode`. */
  readonly sslMode?: SslMode;
  /** The path of a PEM file with the authorities to trust. */
  readonly sslCa?: string;
  /** The path of the client's certificate. */
  readonly sslCert?: string;
  /** The path of that certificate's key. */
  readonly sslKey?: string;
  /** `require` signs in only by SCRAM that is bound to the TLS connection. */
  readonly channelBinding?: 'disable' | 'prefer' | 'require';
}

const defaults = {
  ...defaultPoolSettings,
  ...tlsDefaults,
  connectTimeoutMs: 5000,
  cancelTimeoutMs: 3000,
  replicaRetryMs: 2000,
  prepare: true,
  maxPreparedStatements: 256,
  multipleStatements: false,
  timezone: 'UTC',
  searchPath: '',
  applicationName: '',
  options: '',
  socketPath: '',
  channelBinding: 'prefer',
};

export interface Server extends Readonly<typeof defaults> {
  /** A name, an address, or the folder of a socket. */
  readonly host: string;
  readonly port: number;
  /** For messages: it holds no secret. */
  readonly address: string;
  readonly user: string;
  readonly password: string;
  readonly database: string;
  /** `options`, with the search path. */
  readonly startupOptions: string;
  readonly tls: Tls | undefined;
  readonly zone: TimeZone;
}

/** The names that libpq, JDBC and hosting services write in a URL. */
const otherNames = new Map(
  Object.entries({
    sslmode: 'sslMode',
    sslrootcert: 'sslCa',
    sslcert: 'sslCert',
    sslkey: 'sslKey',
    channel_binding: 'channelBinding',
    application_name: 'applicationName',
    ApplicationName: 'applicationName',
    search_path: 'searchPath',
    currentSchema: 'searchPath',
    schema: 'searchPath',
    host: 'socketPath',
  }),
);

function translated([name, value]: [string, string]): [string, string] {
  if (name === 'connect_timeout') return ['connectTimeoutMs', `${value}000`];
  if (name === 'pgbouncer') return ['prepare', String(value !== 'true')];
  if (name === 'replicas') throw new TybatisError('INVALID_CONFIG', 'replicas is an option, and no part of the URL');
  return [otherNames.get(name) ?? name, value];
}

interface Location {
  readonly host: string;
  readonly port: number;
  readonly user: string;
  readonly password: string;
  readonly database: string;
  readonly query: readonly [string, string][];
}

function parse(text: string): Location | undefined {
  // With a socket, libpq's URLs name no host.
  const url = new URL(text.replace(/^(\w+:\/\/(?:[^/@]*@)?)(?=\/)/, '$1localhost'));
  const { searchParams: query } = url;
  // An @ in the path means that a character of the password ended the host early.
  if (!/^postgres(?:ql)?:$/.test(url.protocol) || !url.hostname || url.hash || url.pathname.includes('@')) return;
  if ([...query.keys()].some((name) => name.includes('@'))) return;
  return {
    host: decodeURIComponent(url.hostname).replace(/^\[|\]$/g, ''),
    port: Number(url.port || 5432),
    user: query.get('user') ?? decodeURIComponent(url.username),
    password: query.get('password') ?? decodeURIComponent(url.password),
    database: decodeURIComponent(url.pathname.slice(1)),
    query: [...query].filter(([name]) => name !== 'user' && name !== 'password'),
  };
}

function locationOf(text: string): Location {
  try {
    const location = parse(text);
    if (location) return location;
  } catch {
    // The parser's error holds the URL, and so the password.
  }
  const form = 'postgres://user:password@host:port/database, with any of @ / ? # % in a part percent-encoded';
  throw new TybatisError('INVALID_CONFIG', `the URL must have the form ${form}`);
}

function serverOf({ query, ...location }: Location, options: PostgresOptions): Server {
  const tls = options.ssl instanceof Object ? options.ssl : undefined;
  const given = tls ? { ...options, ssl: true } : options;
  const settings = readOptions(defaults, new URLSearchParams(query.map(translated)), given, ['replicas']);
  const { socketPath, searchPath, channelBinding } = settings;
  if (socketPath !== '' && !socketPath.startsWith('/')) {
    throw new TybatisError('INVALID_CONFIG', "socketPath must be the full path of the socket's folder");
  }
  if (!['disable', 'prefer', 'require'].includes(channelBinding)) {
    throw new TybatisError('INVALID_CONFIG', 'channelBinding must be disable, prefer or require');
  }
  const host = socketPath || location.host;
  const pathOption = searchPath && `-c search_path=${searchPath.replace(/[\s\\]/g, '\\$&')}`;
  const server = {
    ...settings,
    ...location,
    host,
    address: `${host.startsWith('/') ? host : host.toLowerCase()}:${location.port}`,
    database: location.database || location.user,
    startupOptions: `${settings.options} ${pathOption}`.trim(),
    tls: options.ssl === false && !options.sslMode ? undefined : tlsOf(settings, tls),
    zone: timeZoneOf(settings.timezone),
  };
  // The protocol ends each of these at a NUL, and would take the rest for further settings.
  if ([server.user, server.database, server.applicationName, server.startupOptions].join('').includes('\0')) {
    throw new TybatisError('INVALID_CONFIG', 'no part of the URL and no option may hold a NUL character');
  }
  return server;
}

/** The primary, and then its replicas. */
export function readServers(url: string, options: PostgresOptions): [Server, ...Server[]] {
  const primary = locationOf(url);
  const { replicas = [] } = options;
  if (!Array.isArray(replicas)) throw new TybatisError('INVALID_CONFIG', 'replicas must be a list of URLs');
  const replicaOf = (own: Location): Server => {
    const { user, password } = own.user === '' ? primary : own;
    const query = [...primary.query.filter((pair) => translated(pair)[0] !== 'socketPath'), ...own.query];
    const location = { ...own, user, password, database: own.database || primary.database, query };
    return serverOf(location, { ...options, socketPath: undefined });
  };
  return [serverOf(primary, options), ...replicas.map(locationOf).map(replicaOf)];
}
