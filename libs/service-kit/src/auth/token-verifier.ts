import { errors, jwtVerify, type JWTHeaderParameters, type JWTVerifyResult } from 'jose';
import { LRUCache } from 'lru-cache';
import { Problem } from '../http/problem.js';
import { audiences, tokenAlgorithm, tokenIssuer, type KeySource } from './token-format.js';

export interface Identity {
  readonly userId: number;
  readonly privileges: ReadonlySet<string>;
  /** Which of the user's passwords, counted from 1, the token was issued under. */
  readonly passwordVersion: number;
  readonly tokenId: string;
}

interface VerifiedToken extends Identity {
  readonly keyId: string;
  readonly expiresAt: number;
}

function notValid(): Problem {
  return new Problem(401, 'The access token is not valid');
}

export class TokenVerifier {
  readonly #keys: KeySource;
  /** Checking a signature costs more than most requests do, so each token is checked once. */
  readonly #verified = new LRUCache<string, VerifiedToken>({ max: 10_000 });

  constructor(keys: KeySource) {
    this.#keys = keys;
  }

  /** The user of a token verified earlier, if it has not expired and its key is still published. */
  recall(token: string): Identity | undefined {
    const known = this.#verified.get(token);
    return known && known.expiresAt > Date.now() && this.#keys.has(known.keyId) ? known : undefined;
  }

  async verifyUser(token: string): Promise<Identity> {
    const { payload, protectedHeader } = await this.#verify(token, audiences.user);
    const { sub = '', exp = 0, jti = '', pwv = 1, privileges } = payload;
    if (!/^[1-9]\d*$/.test(sub) || !Array.isArray(privileges)) throw notValid();
    const verified = {
      userId: Number(sub),
      privileges: new Set(privileges.map(String)),
      passwordVersion: Number(pwv),
      tokenId: jti,
      keyId: protectedHeader.kid ?? '',
      expiresAt: exp * 1000,
    };
    this.#verified.set(token, verified);
    return verified;
  }

  async verifyService(token: string): Promise<void> {
    await this.#verify(token, audiences.service);
  }

  async #verify(token: string, audience: string): Promise<JWTVerifyResult> {
    const findKey = async ({ kid }: JWTHeaderParameters): ReturnType<KeySource['find']> =>
      typeof kid === 'string' ? this.#keys.find(kid) : undefined;
    try {
      return await jwtVerify(token, async (header) => (await findKey(header)) ?? Promise.reject(notValid()), {
        algorithms: [tokenAlgorithm],
        issuer: tokenIssuer,
        audience,
        requiredClaims: ['exp', 'sub'],
      });
    } catch (error) {
      if (error instanceof Problem) throw error;
      throw error instanceof errors.JWTExpired ? new Problem(401, 'The access token has expired') : notValid();
    }
  }
}
