import { createHash } from 'node:crypto';
import { normalizeIP } from '@fastify/rate-limit';
import { Problem, textKey, uniqueKey, withoutPort, WorkQueue } from '@tybatis/service-kit';
import type { UsersDatabase } from '../database.js';
import { passwordQueueLimits, type PasswordHasher } from '../passwords/password-hasher.js';
import type { FailureCounts } from './failure-counts.js';

export interface SignInAttempt {
  readonly username: string;
  readonly password: string;
  readonly address: string;
}

export interface ProvenUser {
  readonly userId: number;
  readonly passwordVersion: number;
  readonly strongerHash: string | undefined;
}

interface Limit {
  readonly key: string;
  readonly maxFailures: number;
}

export function wrongCredentials(): Problem {
  return new Problem(401, 'The username or password is wrong');
}

/** Checks a password, within limits on guessing. Only failures count, so ordinary use is never throttled. */
export class SignInCheck {
  readonly #db: UsersDatabase;
  readonly #hasher: PasswordHasher;
  readonly #failures: FailureCounts;
  readonly #failureLimit: number;
  /** Few guesses are undecided at any moment, so a burst can pass a limit by no more than these few. */
  readonly #undecided = new WorkQueue(passwordQueueLimits);

  constructor(db: UsersDatabase, hasher: PasswordHasher, failures: FailureCounts, failureLimit: number) {
    this.#db = db;
    this.#hasher = hasher;
    this.#failures = failures;
    this.#failureLimit = failureLimit;
  }

  async prove({ username, password, address }: SignInAttempt): Promise<ProvenUser> {
    const keys = { usernameKey: uniqueKey(username), oldKey: textKey(username) };
    const limits = this.#limitsFor(keys.usernameKey, address);
    const credentials = await this.#db.selectOne('sessions.credentials', keys, { primary: true });
    const { userId, passwordVersion, passwordHash } = await this.#undecided.run(async () => {
      await this.#requireWithin(limits);
      if ((await this.#hasher.verify(password, credentials?.passwordHash)) && credentials) return credentials;
      await Promise.all(limits.map(({ key }) => this.#failures.increment(key)));
      throw wrongCredentials();
    });
    return { userId, passwordVersion, strongerHash: await this.#hasher.strengthen(password, passwordHash) };
  }

  /** The narrowest limit is met first, so that one guesser locks out neither the user nor their own neighbours. */
  #limitsFor(usernameKey: string, address: string): Limit[] {
    // Hashed, because people type passwords into the username field.
    const account = createHash('sha256').update(usernameKey).digest('base64url');
    const network = normalizeIP(withoutPort(address));
    return [
      { key: `pair:${account}:${network}`, maxFailures: this.#failureLimit },
      { key: `account:${account}`, maxFailures: this.#failureLimit * 10 },
      { key: `address:${network}`, maxFailures: this.#failureLimit * 20 },
    ];
  }

  async #requireWithin(limits: readonly Limit[]): Promise<void> {
    const waits = limits.map(async ({ key, maxFailures }) => {
      const { count, remainingMs } = await this.#failures.read(key);
      return count >= maxFailures ? Math.max(1, Math.ceil(remainingMs / 1000)) : 0;
    });
    const retryAfterSeconds = Math.max(...(await Promise.all(waits)));
    if (retryAfterSeconds > 0) throw new Problem(429, 'Too many sign-ins have failed', { retryAfterSeconds });
  }
}
