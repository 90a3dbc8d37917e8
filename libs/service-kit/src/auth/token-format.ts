import type { KeyObject } from 'node:crypto';
import { Type, type Static } from 'typebox';

export const tokenAlgorithm = 'ES256';
export const tokenIssuer = 'tybatis-users';

/** Two audiences, so that neither kind of token passes for the other. */
export const audiences = { user: 'tybatis-services', service: 'tybatis-internal' };

export const keySetPath = '/.well-known/jwks.json';

/** Only the public members of a key: serialising with this schema cannot leak the private one. */
export const KeySet = Type.Object(
  {
    keys: Type.Array(
      Type.Object({
        kty: Type.String(),
        crv: Type.String(),
        x: Type.String(),
        y: Type.String(),
        kid: Type.String(),
        alg: Type.String(),
        use: Type.String(),
      }),
    ),
  },
  { title: 'KeySet' },
);
export type KeySet = Static<typeof KeySet>;

/** The public keys that tokens may be signed with. */
export interface KeySource {
  /** Whether the key is trusted as far as is known now. */
  has(keyId: string): boolean;
  /** Fails with a 503 Problem when it cannot be told whether there is such a key. */
  find(keyId: string): Promise<KeyObject | undefined>;
}
