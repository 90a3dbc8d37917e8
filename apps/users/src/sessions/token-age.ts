import { Problem, type Caller } from '@tybatis/service-kit';
import type { UsersDatabase } from '../database.js';

const outdated = 'The password has changed since this token was issued. Sign in again';

/** Keeps a token from before a change of password away from all that could undo the change. */
export class TokenAge {
  readonly #db: UsersDatabase;

  constructor(db: UsersDatabase) {
    this.#db = db;
  }

  /** For setting anyone's username or password. */
  async requireCurrent({ userId, passwordVersion }: Caller): Promise<void> {
    const password = await this.#db.selectOne('sessions.passwordOf', { userId }, { primary: true });
    if (password && password.passwordVersion !== passwordVersion) throw new Problem(401, outdated);
  }

  /**
   * For handing out privileges, with which another account could set the password. The token that made the change may
   * go on. It is a 403, since peers pass that on to their callers.
   */
  async requireNotSuperseded({ userId, passwordVersion, tokenId }: Caller): Promise<void> {
    const password = await this.#db.selectOne('sessions.passwordOf', { userId }, { primary: true });
    if (password && password.passwordVersion !== passwordVersion && password.passwordChangedWith !== tokenId) {
      throw new Problem(403, outdated);
    }
  }
}
