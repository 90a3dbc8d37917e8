import { createPublicKey, randomUUID, type KeyObject } from 'node:crypto';
import { calculateJwkThumbprint, SignJWT } from 'jose';
import { audiences, tokenAlgorithm, tokenIssuer, type KeySet, type KeySource } from './token-format.js';

export const accessTokenSeconds = 300;
const serviceTokenSeconds = 60;

interface SigningKey {
  readonly privateKey: KeyObject;
  readonly publicKey: KeyObject;
  readonly published: KeySet['keys'][number];
}

async function describeKey(privateKey: KeyObject): Promise<SigningKey> {
  const publicKey = createPublicKey(privateKey);
  const { kty = '', crv = '', x = '', y = '' } = publicKey.export({ format: 'jwk' });
  const kid = await calculateJwkThumbprint({ kty, crv, x, y });
  return { privateKey, publicKey, published: { kty, crv, x, y, kid, alg: tokenAlgorithm, use: 'sig' } };
}

/** Signs with the first of its keys, and trusts and publishes them all. Only the users service has one. */
export class TokenSigner implements KeySource {
  readonly keySet: KeySet;
  readonly #current: SigningKey;
  readonly #publicKeys: ReadonlyMap<string, KeyObject>;

  private constructor(current: SigningKey, others: readonly SigningKey[]) {
    const keys = [current, ...others];
    this.keySet = { keys: keys.map((key) => key.published) };
    this.#current = current;
    this.#publicKeys = new Map(keys.map((key) => [key.published.kid, key.publicKey]));
  }

  static async create(current: KeyObject, ...others: KeyObject[]): Promise<TokenSigner> {
    return new TokenSigner(await describeKey(current), await Promise.all(others.map(describeKey)));
  }

  has(keyId: string): boolean {
    return this.#publicKeys.has(keyId);
  }

  find(keyId: string): Promise<KeyObject | undefined> {
    return Promise.resolve(this.#publicKeys.get(keyId));
  }

  /** An access token. `passwordVersion` lets the users service tell one from before a change of password. */
  signForUser(userId: number, privileges: readonly string[], passwordVersion = 1): Promise<string> {
    const claims = { sub: String(userId), aud: audiences.user, privileges, pwv: passwordVersion };
    return this.#sign(claims, accessTokenSeconds);
  }

  signForService(): Promise<string> {
    return this.#sign({ sub: 'users', aud: audiences.service }, serviceTokenSeconds);
  }

  #sign(claims: Record<string, unknown>, seconds: number): Promise<string> {
    const now = Math.floor(Date.now() / 1000);
    return new SignJWT({ ...claims, iss: tokenIssuer, iat: now, exp: now + seconds, jti: randomUUID() })
      .setProtectedHeader({ alg: tokenAlgorithm, typ: 'JWT', kid: this.#current.published.kid })
      .sign(this.#current.privateKey);
  }
}
