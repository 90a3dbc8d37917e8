import { readFileSync } from 'node:fs';
import { messageOf, refuseUnknownOptions, TybatisError } from 'tybatis/extend';

/** What to trust and present over TLS. All but the last are Node's options of the same names. */
export interface MysqlTlsOptions {
  /** PEM text of the authorities to trust instead of Node's. */
  readonly ca?: string | Buffer | string[] | Buffer[];
  readonly cert?: string | Buffer;
  readonly key?: string | Buffer;
  readonly passphrase?: string;
  readonly ciphers?: string;
  readonly minVersion?: 'TLSv1.2' | 'TLSv1.3';
  /** Check the certificate's chain. Default: true. */
  readonly rejectUnauthorized?: boolean;
  /** Check that the certificate names the host. Default: as `rejectUnauthorized`. */
  readonly verifyIdentity?: boolean;
}

/** As in MySQL's own clients. Each checks more than the one before. */
export type SslMode = 'DISABLED' | 'PREFERRED' | 'REQUIRED' | 'VERIFY_CA' | 'VERIFY_IDENTITY';

export interface Tls {
  readonly options: MysqlTlsOptions;
  /** A server without TLS is reached without it. */
  readonly isOptional: boolean;
}

const modes: readonly SslMode[] = ['DISABLED', 'PREFERRED', 'REQUIRED', 'VERIFY_CA', 'VERIFY_IDENTITY'];
const mariaDbModes = new Map<string, SslMode>([
  ['DISABLE', 'DISABLED'],
  ['TRUST', 'REQUIRED'],
  ['VERIFY_FULL', 'VERIFY_IDENTITY'],
]);
const optionNames = [
  'ca',
  'cert',
  'key',
  'passphrase',
  'ciphers',
  'minVersion',
  'rejectUnauthorized',
  'verifyIdentity',
];

function modeOf(text: string): SslMode {
  const name = text.toUpperCase().replaceAll('-', '_');
  const mode = modes.find((known) => known === name) ?? mariaDbModes.get(name);
  if (!mode) throw new TybatisError('INVALID_CONFIG', `sslMode must be one of ${modes.join(', ')}`);
  return mode;
}

/** Rewrites as `sslMode` the other ways in which a URL says it: a host's `ssl-mode`, and JDBC's three older flags. */
export function withSslMode(given: URLSearchParams): URLSearchParams {
  const query = new URLSearchParams(given);
  const take = (name: string): string | undefined => {
    const value = query.getAll(name).at(-1);
    query.delete(name);
    return value;
  };
  const [isUsed, isRequired, isVerified] = ['useSSL', 'requireSSL', 'verifyServerCertificate'].map((name) => {
    const value = take(name);
    if (value === undefined) return undefined;
    if (/^(?:true|yes|false|no)$/i.test(value)) return /^[ty]/i.test(value);
    throw new TybatisError('INVALID_CONFIG', `${name} must be true or false`);
  });
  const fromFlags = (): SslMode | undefined => {
    if (isUsed === false && !isRequired) return 'DISABLED';
    if (isVerified) return 'VERIFY_CA';
    if (isUsed || isRequired) return 'REQUIRED';
    return isVerified === false ? 'PREFERRED' : undefined;
  };
  const mode = take('ssl-mode') ?? fromFlags();
  if (mode !== undefined && !query.has('sslMode')) query.set('sslMode', mode);
  return query;
}

function readAuthority(path: string): Buffer {
  let pem: Buffer;
  try {
    pem = readFileSync(path);
  } catch (cause) {
    throw new TybatisError('INVALID_CONFIG', `sslCa must be the path of a PEM file: ${messageOf(cause)}`, { cause });
  }
  if (pem.includes('-----BEGIN ')) return pem;
  throw new TybatisError('INVALID_CONFIG', `sslCa must be the path of a PEM file, and ${path} holds no certificate`);
}

/** Giving `ssl` or an authority asks for a checked certificate, whatever a laxer mode says. */
export function tlsOf(
  { ssl, sslMode, sslCa }: { readonly ssl: boolean; readonly sslMode: string; readonly sslCa: string },
  given: MysqlTlsOptions = {},
): Tls | undefined {
  refuseUnknownOptions(given, optionNames, 'ssl', 'INVALID_CONFIG');
  const mode = sslMode === '' ? (ssl || sslCa ? 'VERIFY_IDENTITY' : 'DISABLED') : modeOf(sslMode);
  if (mode === 'DISABLED' && !ssl) return undefined;
  const isChecked = ssl || sslCa !== '' || mode.startsWith('VERIFY');
  const rejectUnauthorized = isChecked && given.rejectUnauthorized !== false;
  const checksName = mode === 'VERIFY_IDENTITY' || (ssl && mode !== 'VERIFY_CA');
  const verifyIdentity = given.verifyIdentity ?? (rejectUnauthorized && checksName);
  return {
    options: { ...(sslCa && { ca: readAuthority(sslCa) }), ...given, rejectUnauthorized, verifyIdentity },
    isOptional: mode === 'PREFERRED' && !isChecked,
  };
}
