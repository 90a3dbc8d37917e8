import { createHash, randomBytes } from 'node:crypto';
import { accessTokenSeconds, inTransaction, Problem, type TokenSigner } from '@tybatis/service-kit';
import type { ActivityLog } from '../activity/activity-log.js';
import type { UsersDatabase } from '../database.js';
import type { SessionsByTokenResult as Session } from '../generated/statements.js';
import type { RolesClient } from '../roles-client.js';
import { wrongCredentials, type SignInAttempt, type SignInCheck } from './sign-in-check.js';

const sessionLifeMs = 30 * 24 * 60 * 60_000;

export interface Tokens {
  readonly accessToken: string;
  readonly refreshToken: string;
  readonly expiresIn: number;
}

/** Only this is stored, so a copy of the database signs nobody in. */
function hashOf(refreshToken: string): Buffer {
  return createHash('sha256').update(refreshToken).digest();
}

/** A session is one sign-in and the family of refresh tokens that descend from it. */
export class SessionService {
  readonly #db: UsersDatabase;
  readonly #check: SignInCheck;
  readonly #roles: RolesClient;
  readonly #signer: TokenSigner;
  readonly #activity: ActivityLog;

  constructor(db: UsersDatabase, check: SignInCheck, roles: RolesClient, signer: TokenSigner, activity: ActivityLog) {
    this.#db = db;
    this.#check = check;
    this.#roles = roles;
    this.#signer = signer;
    this.#activity = activity;
  }

  async signIn(attempt: SignInAttempt, requestId: string): Promise<Tokens> {
    const user = await this.#check.prove(attempt);
    const { userId } = user;
    const accessToken = await this.#accessToken(user, requestId);
    return inTransaction(this.#db, async () => {
      const now = new Date();
      if ((await this.#db.update('sessions.markSignIn', { ...user, now })) === 0) throw wrongCredentials();
      await this.#db.delete('sessions.deleteOfUser', { userId, expiredBy: now });
      const session = { id: 0, userId, expiresAt: new Date(now.getTime() + sessionLifeMs) };
      await this.#db.insert('sessions.insert', session);
      await this.#activity.record('signed-in', [userId], userId);
      return this.#issue(session.id, accessToken);
    });
  }

  /** A token that comes a second time was copied. Nobody can tell which holder is the thief, so both are signed out. */
  async refresh(refreshToken: string, requestId: string): Promise<Tokens> {
    const session = await this.#find(refreshToken);
    const tokens = session?.spentAt === null ? await this.#rotate(session, refreshToken, requestId) : undefined;
    if (tokens) return tokens;
    if (session) await this.#end(session, 'refresh-token-reused');
    throw new Problem(401, 'The refresh token is not valid');
  }

  async signOut(refreshToken: string): Promise<void> {
    const session = await this.#find(refreshToken);
    if (session) await this.#end(session, 'signed-out');
  }

  #find(refreshToken: string): Promise<Session | null> {
    const params = { tokenHash: hashOf(refreshToken), now: new Date() };
    return this.#db.selectOne('sessions.byToken', params, { primary: true });
  }

  async #rotate(session: Session, refreshToken: string, requestId: string): Promise<Tokens | undefined> {
    // First, so that the token is not spent when the roles service is away.
    const accessToken = await this.#accessToken(session, requestId);
    return inTransaction(this.#db, async () => {
      const spent = await this.#db.update('sessions.spendToken', { tokenHash: hashOf(refreshToken), now: new Date() });
      return spent === 0 ? undefined : this.#issue(session.id, accessToken);
    });
  }

  async #accessToken(
    { userId, passwordVersion }: Pick<Session, 'userId' | 'passwordVersion'>,
    requestId: string,
  ): Promise<string> {
    const [privileges = []] = await this.#roles.privilegesOf([userId], requestId);
    return this.#signer.signForUser(userId, privileges, passwordVersion);
  }

  async #issue(sessionId: number, accessToken: string): Promise<Tokens> {
    const refreshToken = randomBytes(32).toString('base64url');
    await this.#db.insert('sessions.insertToken', { tokenHash: hashOf(refreshToken), sessionId });
    return { accessToken, refreshToken, expiresIn: accessTokenSeconds };
  }

  #end({ id, userId }: Session, reason: 'signed-out' | 'refresh-token-reused'): Promise<void> {
    return inTransaction(this.#db, async () => {
      if ((await this.#db.delete('sessions.delete', { id })) > 0) await this.#activity.record(reason, [userId], userId);
    });
  }
}
