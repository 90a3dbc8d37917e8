import { TybatisError } from '../../base/tybatis-error.js';

/** p6spy and log4jdbc put their name before the real driver's. */
const jdbcScheme = /^jdbc:(?:p6spy:|log4jdbc:)?(\w+):/i;
const serverAddress = /^\/\/(?:([^:/?]*)(?::([^/?]*))?@)?([\w.-]*|\[[\da-f:.]+\])(:\d+)?(?:\/([^?]*))?(?:\?(.*))?$/is;

const products = new Map([
  ['mariadb', 'MariaDB'],
  ['postgresql', 'PostgreSQL'],
  ['sqlite', 'SQLite'],
]);

/** The driver's option for a JDBC parameter or a pool's property, and its value; none leaves the default. */
type Translation = readonly [option: string, convert?: (value: string) => string | undefined];

const lowerCase = (value: string): string => value.toLowerCase();
const timezone: Translation = [
  'timezone',
  (zone) => (zone === 'LOCAL' ? Intl.DateTimeFormat().resolvedOptions().timeZone : zone),
];
const poolSizes = ['poolMaximumActiveConnections', 'maximumPoolSize', 'maxActive'].map(
  (name) => [name, ['connectionLimit']] as const,
);
const mysqlTranslations = new Map<string, Translation>([
  ['serverTimezone', timezone],
  ['connectionTimeZone', timezone],
  ['allowMultiQueries', ['multipleStatements', lowerCase]],
  ['allowPublicKeyRetrieval', ['allowPublicKeyRetrieval', lowerCase]],
  ['connectTimeout', ['connectTimeoutMs', (value) => (value === '0' ? undefined : value)]],
  ...['sslMode', 'useSSL', 'requireSSL', 'verifyServerCertificate'].map((name) => [name, [name]] as const),
  ['connectionCollation', ['connectionCollation']],
  ...poolSizes,
]);
const postgresTranslations = new Map<string, Translation>([
  ['currentSchema', ['searchPath']],
  ['ApplicationName', ['applicationName']],
  ['options', ['options']],
  ['connectTimeout', ['connectTimeoutMs', (seconds) => (seconds === '0' ? undefined : `${seconds}000`)]],
  ['prepareThreshold', ['prepare', (count) => (count === '0' ? 'false' : undefined)]],
  ['sslmode', ['sslMode', (mode) => lowerCase(mode).replace(/^allow$/, 'prefer')]],
  ['sslrootcert', ['sslCa']],
  ['sslcert', ['sslCert']],
  ['sslkey', ['sslKey']],
  ['channelBinding', ['channelBinding']],
  ['allowMultiQueries', ['multipleStatements', lowerCase]],
  ...poolSizes,
]);

/** These say how to connect, or ask for what the driver always does. */
const unremarkable = /^(?:url|jdbcUrl|user|username|password|driver|driverClassName|useUnicode|characterEncoding)$/;

/** The URL is never quoted: it may hold the password. */
function refusal(problem: string): TybatisError {
  return new TybatisError('INVALID_CONFIG', `the url of the <dataSource> ${problem}`);
}

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    throw refusal('has a % that is not followed by two hex digits; write it as %25');
  }
}

/** Unlike URLSearchParams, this keeps the plus sign of `GMT+8` or a password. */
function parametersOf(query: string): [string, string][] {
  return [...query.matchAll(/(?:^|&)([^&=]+)=([^&]*)/g)].map(([, name = '', value = '']) => [
    name.trim(),
    decoded(value.trim()),
  ]);
}

/** MariaDB's JDBC driver checks the certificate unless it is told to trust it, where MySQL's checks only when told to. */
function withMariaDbTls(given: ReadonlyMap<string, string>, isMariaDb: boolean): Map<string, string> {
  const parameters = new Map(given);
  const flags = isMariaDb ? ['useSsl', 'useSSL', 'requireSSL'] : ['useSsl'];
  const isOn = (name: string): boolean => /^(?:true|yes)$/i.test(given.get(name) ?? '');
  if (flags.some(isOn) && !given.has('sslMode')) {
    const isTrusted = isOn('trustServerCertificate');
    parameters.set(
      'sslMode',
      isTrusted ? 'trust' : isOn('disableSslHostnameVerification') ? 'verify-ca' : 'verify-full',
    );
  }
  for (const name of [...flags, 'trustServerCertificate', 'disableSslHostnameVerification']) parameters.delete(name);
  return parameters;
}

/** `jdbc:postgresql:shop` is a database on this host. That driver reads a plus sign as a space, and `&ssl` as true. */
function asPostgresAddress(address: string): string {
  const full = address.startsWith('//') ? address : `///${address.replace(/^\//, '')}`;
  return full.replace(/\?.*/s, (query) => query.replaceAll('+', '%20').replace(/([?&]ssl)=?(?=&|$)/, '$1=true'));
}

/** PostgreSQL's JDBC driver uses TLS where the server offers it, and takes several statements in one call. */
function withPostgresDefaults(given: ReadonlyMap<string, string>): Map<string, string> {
  const isTrusted = given.get('sslfactory')?.endsWith('.NonValidatingFactory') === true;
  const secureMode = isTrusted ? 'require' : 'verify-full';
  const sslMode = /^true$/i.test(given.get('ssl') ?? '') ? secureMode : 'prefer';
  const parameters = new Map([['sslmode', sslMode], ['allowMultiQueries', 'true'], ...given]);
  parameters.delete('ssl');
  if (isTrusted) parameters.delete('sslfactory');
  return parameters;
}

/** The server's own zone cannot be known beforehand, and text is always sent as UTF-8. */
function isOutOfReach(option: string, value: string): boolean {
  return option === 'timezone' ? value === 'SERVER' : option === 'connectionCollation' && !/^utf8/i.test(value);
}

function optionsOf(
  parameters: ReadonlyMap<string, string>,
  translations: ReadonlyMap<string, Translation>,
  ignored: Set<string>,
): URLSearchParams {
  const options = new URLSearchParams();
  const unused: string[] = [];
  for (const [name, given] of parameters) {
    const [option, convert = String] = (translations.get(name) ?? []) as Partial<Translation>;
    if (option === undefined || isOutOfReach(option, given)) {
      if (!unremarkable.test(name)) unused.push(name);
      continue;
    }
    const value = convert(given);
    if (value !== undefined) options.set(option, value);
  }
  if (unused.length > 0) ignored.add(`the datasource's ${unused.join(', ')}`);
  return options;
}

/** The name that the JDBC driver gives its database. */
export function productOf(jdbcUrl = ''): string {
  return products.get(jdbcScheme.exec(jdbcUrl)?.[1]?.toLowerCase() ?? '') ?? 'MySQL';
}

/** What the tybatis driver takes in place of a JDBC URL and the properties of its `<dataSource>`. */
export function driverUrl(jdbcUrl: string, properties: ReadonlyMap<string, string>, ignored: Set<string>): string {
  const [prefix = '', scheme = ''] = jdbcScheme.exec(jdbcUrl) ?? [];
  const address = jdbcUrl.slice(prefix.length);
  if (/^sqlite$/i.test(scheme)) return address || ':memory:';
  const isPostgres = /^postgresql$/i.test(scheme);
  if (!isPostgres && !/^(?:mysql|mariadb)$/i.test(scheme))
    throw refusal('must start with jdbc:mysql:, jdbc:mariadb:, jdbc:postgresql: or jdbc:sqlite:');
  const parts = serverAddress.exec(isPostgres ? asPostgresAddress(address) : address);
  if (!parts)
    throw refusal(
      `must have the form jdbc:${scheme}://host:port/database; give further hosts as the driver's replicas`,
    );

  const [, user = '', password = '', host = '', port = '', database = '', query = ''] = parts;
  const own = [...properties].map(([name, value]) => [name.replace(/^driver\./, ''), value] as const);
  const parameters = new Map([...parametersOf(query), ...own]);
  const account = [
    parameters.get('username')?.trim() ?? parameters.get('user') ?? decoded(user),
    parameters.get('password') ?? decoded(password),
  ];
  const options = isPostgres
    ? optionsOf(withPostgresDefaults(parameters), postgresTranslations, ignored).toString()
    : optionsOf(withMariaDbTls(parameters, /^mariadb$/i.test(scheme)), mysqlTranslations, ignored).toString();
  const server = `${account.map(encodeURIComponent).join(':')}@${host || 'localhost'}${port}`;
  return `${isPostgres ? 'postgres' : 'mysql'}://${server}/${encodeURIComponent(decoded(database))}${options && `?${options}`}`;
}
