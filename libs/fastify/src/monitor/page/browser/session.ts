// The services' API pages use this too, so that one sign-in serves all the pages of an origin.

interface Kept {
  readonly accessToken: string;
  /** These are missing for a token that the reader pasted. */
  readonly username?: string;
  readonly refreshToken?: string;
  readonly renewAt?: number;
}

interface Tokens {
  readonly accessToken: string;
  readonly refreshToken: string;
  readonly expiresIn: number;
}

const storageKey = 'tybatis-session';
const patienceMs = 15_000;
/** The share of its life after which an access token is renewed. */
const renewalAge = 0.8;

/** The server's own words for a refusal, from problem details or from Fastify's default body. */
export async function reasonOf(response: Response): Promise<string> {
  const body = (await response.json().catch(() => null)) as { detail?: unknown; message?: unknown } | null;
  const reason = body?.detail ?? body?.message;
  return typeof reason === 'string' ? reason.replace(/\.?$/, '.') : `The server answered ${response.status}.`;
}

/** The reader's tokens. They last as long as the tab, through reloads, and no other tab or site gets them. */
export class Session {
  readonly #path: string;
  /** For a browser that refuses storage. */
  #inMemory: Kept | null = null;
  #renewing: Promise<void> | undefined;

  /** `path` is where the server signs users in. */
  constructor(path = '') {
    this.#path = path;
  }

  get hasToken(): boolean {
    return this.#read() !== null;
  }

  get username(): string | undefined {
    return this.#read()?.username;
  }

  /** Fails with a message for the reader. */
  async signIn(username: string, password: string): Promise<void> {
    const response = await this.#send('POST', '', { username, password });
    await this.#keep(response, username);
  }

  /** Takes a token as it was copied: alone, after `Bearer`, or in quotes. */
  useToken(text: string): void {
    this.signOut();
    this.#write({ accessToken: text.trim().replace(/^(Authorization: *)?(Bearer +)?"?(.*?)"?$/i, '$3') });
  }

  signOut(): void {
    const refreshToken = this.#read()?.refreshToken;
    this.#write(null);
    // The page has forgotten the tokens, whether or not the server hears of it.
    if (refreshToken !== undefined) this.#send('DELETE', '', { refreshToken }).catch(() => undefined);
  }

  /** The token to send, renewed if it is about to expire. There is none once the server has ended the session. */
  async accessToken(): Promise<string | undefined> {
    const kept = this.#read();
    if (kept?.renewAt !== undefined && Date.now() >= kept.renewAt) {
      // A refresh token works once, so calls that overlap share one renewal.
      await (this.#renewing ??= this.#renew(kept).finally(() => (this.#renewing = undefined)));
    }
    return this.#read()?.accessToken;
  }

  async #renew({ refreshToken, username }: Kept): Promise<void> {
    const response = await this.#send('POST', '/refresh', { refreshToken });
    if (this.#read()?.refreshToken !== refreshToken) return;
    if (response.status === 401) this.#write(null);
    else await this.#keep(response, username);
  }

  async #keep(response: Response, username: string | undefined): Promise<void> {
    if (!response.ok) throw new Error(await reasonOf(response));
    const { accessToken, refreshToken, expiresIn } = (await response.json()) as Tokens;
    this.#write({ accessToken, refreshToken, username, renewAt: Date.now() + expiresIn * 1000 * renewalAge });
  }

  #send(method: string, subpath: string, body: object): Promise<Response> {
    const request = { method, headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
    return fetch(this.#path + subpath, { ...request, signal: AbortSignal.timeout(patienceMs) }).catch(() => {
      throw new Error('The server does not answer.');
    });
  }

  #read(): Kept | null {
    try {
      return JSON.parse(sessionStorage.getItem(storageKey) ?? 'null') as Kept | null;
    } catch {
      return this.#inMemory;
    }
  }

  #write(kept: Kept | null): void {
    this.#inMemory = kept;
    try {
      if (kept) sessionStorage.setItem(storageKey, JSON.stringify(kept));
      else sessionStorage.removeItem(storageKey);
    } catch {
      // It lasts until the next reload.
    }
  }
}
