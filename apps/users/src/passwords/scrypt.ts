import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

const blockSize = 8;
const keyBytes = 32;

/** The PHC string format, which keeps the cost beside the hash so that the cost can be raised later. */
const hashFormat = /^\$scrypt\$ln=(\d+),r=8,p=1\$([^$]+)\$([^$]+)$/;

function derive(password: string, salt: Buffer, cost: number): Promise<Buffer> {
  const N = 2 ** cost;
  return new Promise((resolve, reject) => {
    // Keyboards differ in how they compose accented letters.
    scrypt(
      password.normalize('NFC'),
      salt,
      keyBytes,
      { N, r: blockSize, maxmem: 256 * N * blockSize },
      (error, key) => {
        if (error) reject(error);
        else resolve(key);
      },
    );
  });
}

function encode(bytes: Buffer): string {
  return bytes.toString('base64').replace(/=+$/, '');
}

/** `cost` is log2 of scrypt's N. */
export async function hashPassword(password: string, cost: number): Promise<string> {
  const salt = randomBytes(16);
  return `$scrypt$ln=${cost},r=${blockSize},p=1$${encode(salt)}$${encode(await derive(password, salt, cost))}`;
}

export function costOf(hash: string): number {
  return Number(hashFormat.exec(hash)?.[1]);
}

export async function matchesHash(password: string, hash: string): Promise<boolean> {
  const [, cost, salt, key] = hashFormat.exec(hash) ?? [];
  if (salt === undefined || key === undefined) return false;
  return timingSafeEqual(await derive(password, Buffer.from(salt, 'base64'), Number(cost)), Buffer.from(key, 'base64'));
}
