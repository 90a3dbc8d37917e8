import { generateKeyPairSync } from 'node:crypto';
import { TokenSigner } from '../../src/auth/token-signer.js';

export const newSigningKey = () => generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey;

export const pemOf = (...keys) => keys.map((key) => key.export({ type: 'pkcs8', format: 'pem' })).join('');

/** The key that every service under test trusts. */
export const signingKey = newSigningKey();

export const signer = await TokenSigner.create(signingKey);

export const tokenFor = (userId, ...privileges) => signer.signForUser(userId, privileges);

export const serviceToken = () => signer.signForService();
