import { createPrivateKey, generateKeyPairSync, randomUUID, type KeyObject } from 'node:crypto';
import { existsSync } from 'node:fs';
import { link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { ConfigError, messageOf } from '@tybatis/service-kit';

const privateKeyBlocks = /-----BEGIN (?:EC )?PRIVATE KEY-----[^-]+-----END (?:EC )?PRIVATE KEY-----/g;
const expected = 'must hold one or more P-256 private keys in PEM';

function parseKey(pem: string): KeyObject {
  try {
    const key = createPrivateKey(pem);
    if (key.asymmetricKeyDetails?.namedCurve === 'prime256v1') return key;
  } catch {
    // OpenSSL's message says less than the one below.
  }
  throw new Error(expected);
}

export function parseSigningKeys(text: string): [KeyObject, ...KeyObject[]] {
  const [first, ...others] = text.match(privateKeyBlocks) ?? [];
  if (first === undefined) throw new Error(expected);
  return [parseKey(first), ...others.map(parseKey)];
}

/** The file appears whole or not at all, and of two instances that start together the first one's key stays. */
async function createKeyFile(path: string): Promise<void> {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const draft = `${path}.${randomUUID()}`;
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  await writeFile(draft, privateKey.export({ type: 'pkcs8', format: 'pem' }), { mode: 0o600, flush: true });
  try {
    await link(draft, path);
  } catch (error) {
    if (!existsSync(path)) throw error;
  } finally {
    await rm(draft);
  }
}

/** The key in the data folder, made on the first start. */
export async function keptSigningKey(dataFolder: string): Promise<KeyObject> {
  const path = join(dataFolder, 'keys', 'signing-key.pem');
  try {
    if (!existsSync(path)) await createKeyFile(path);
    return parseKey(await readFile(path, 'utf8'));
  } catch (cause) {
    throw new ConfigError(`DATA_DIR has no usable keys/signing-key.pem: ${messageOf(cause)}`, { cause });
  }
}
