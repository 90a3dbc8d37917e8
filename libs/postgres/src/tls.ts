import { readFileSync } from 'node:fs';
import type { ConnectionOptions } from 'node:tls';
import { messageOf, refuseUnknownOptions, TybatisError } from 'tybatis/extend';

/** What to trust and present over TLS. These are Node's options of the same names. */
export interface PostgresTlsOptions {
  /** PEM text of the authorities to trust instead of Node's. */
  readonly ca?: string | Buffer | string[] | Buffer[];
  readonly key?: string | Buffer;
  readonly cert?: string | Buffer;
  readonly passphrase?: string;
  readonly minVersion?: 'TLSv1.2' | 'TLSv1.3';
  readonly ciphers?: string;
  /** `false` checks nothing of the server's certificate. */
  readonly rejectUnauthorized?: boolean;
}

/** As in libpq. Each checks more than the one before. */
export type SslMode = 'disable' | 'prefer' | 'require' | 'verify-ca' | 'verify-full';

export interface Tls {
  readonly options: ConnectionOptions;
  /** A server without TLS is reached without it. */
  readonly isOptional: boolean;
}

export const tlsDefaults = { ssl: false, sslMode: '', sslCa: '', sslCert: '', sslKey: '' };

const modes = ['disable', 'prefer', 'require', 'verify-ca', 'verify-full'];
const optionNames = ['ca', 'key', 'cert', 'passphrase', 'minVersion', 'ciphers', 'rejectUnauthorized'];

function readPem(option: string, path: string): Buffer | undefined {
  try {
    return path === '' ? undefined : readFileSync(path);
  } catch (cause) {
    throw new TybatisError('INVALID_CONFIG', `${option} must be the path of a PEM file: ${messageOf(cause)}`, {
      cause,
    });
  }
}

/** Giving `ssl` or an authority asks for a checked certificate, whatever a laxer mode says. */
export function tlsOf(settings: typeof tlsDefaults, given: PostgresTlsOptions = {}): Tls | undefined {
  refuseUnknownOptions(given, optionNames, 'ssl', 'INVALID_CONFIG');
  const { ssl, sslCa, sslCert, sslKey } = settings;
  const mode = settings.sslMode.toLowerCase() || (ssl || sslCa || sslCert ? 'verify-full' : 'disable');
  if (!modes.includes(mode)) throw new TybatisError('INVALID_CONFIG', `sslMode must be one of ${modes.join(', ')}`);
  if (mode === 'disable' && !ssl) return undefined;
  const isChecked = ssl || sslCa !== '' || mode.startsWith('verify');
  const checksName = mode === 'verify-full' || sslCa === 'system' || (ssl && mode !== 'verify-ca');
  const options: ConnectionOptions = {
    ca: readPem('sslCa', sslCa === 'system' ? '' : sslCa),
    cert: readPem('sslCert', sslCert),
    key: readPem('sslKey', sslKey),
    ...given,
    rejectUnauthorized: isChecked && given.rejectUnauthorized !== false,
    ...(!checksName && { checkServerIdentity: () => undefined }),
  };
  return { options, isOptional: mode === 'prefer' && !isChecked };
}
