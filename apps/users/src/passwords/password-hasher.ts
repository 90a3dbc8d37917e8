import { WorkQueue } from '@tybatis/service-kit';
import { costOf, hashPassword, matchesHash } from './scrypt.js';

export const passwordLength = { minLength: 8, maxLength: 200 };

/** One fewer at a time than Node's four pool threads, which token checks and DNS need too. */
export const passwordQueueLimits = {
  concurrency: 3,
  maxWaiting: 500,
  refusal: 'Too many passwords are waiting to be checked',
};

export class PasswordHasher {
  readonly #cost: number;
  readonly #queue = new WorkQueue(passwordQueueLimits);

  constructor(cost: number) {
    this.#cost = cost;
  }

  hash(password: string): Promise<string> {
    return this.#queue.run(() => hashPassword(password, this.#cost));
  }

  /** Two at a time, so that sign-ins get their turn in between. */
  async hashAll(passwords: readonly string[]): Promise<string[]> {
    const hashes: string[] = [];
    for (let start = 0; start < passwords.length; start += 2) {
      hashes.push(...(await Promise.all(passwords.slice(start, start + 2).map((password) => this.hash(password)))));
    }
    return hashes;
  }

  /** With no hash it takes just as long, so that the time does not tell which usernames exist. */
  verify(password: string, hash: string | undefined): Promise<boolean> {
    return this.#queue.run(() =>
      hash === undefined ? hashPassword(password, this.#cost).then(() => false) : matchesHash(password, hash),
    );
  }

  /** A new hash of a verified password, if its stored one is weaker than the cost now asks. */
  async strengthen(password: string, hash: string): Promise<string | undefined> {
    return costOf(hash) < this.#cost ? this.hash(password) : undefined;
  }
}
