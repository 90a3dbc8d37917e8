import type { ServiceName } from '@tybatis/contracts/services';
import { hasStatus, send, type Answer } from './http.js';

export type ServiceUrls = Readonly<Record<ServiceName, string>>;

export interface Account {
  readonly username: string;
  readonly password: string;
}

interface Tokens {
  readonly accessToken: string;
  readonly refreshToken: string;
}

const pageSize = 200;

async function openSession({ users }: ServiceUrls, account: Account): Promise<Tokens> {
  try {
    return (await send<Tokens>('POST', `${users}/sessions`, account)).body;
  } catch (cause) {
    if (!hasStatus(cause, 401)) throw cause;
    throw new Error(`The password of ${account.username} (ADMIN_PASSWORD) is wrong.`, { cause });
  }
}

/** The services, called as one user for as long as it takes. */
export class Api {
  readonly #urls: ServiceUrls;
  readonly #account: Account;
  #tokens: Tokens;
  /** A refresh token works once, so requests that are refused together share one renewal. */
  #renewal: Promise<void> | undefined;

  /** Fails at once, before anything is written, unless all the services are ready. */
  static async signIn(urls: ServiceUrls, account: Account): Promise<Api> {
    for (const url of Object.values(urls)) await send('GET', `${url}/health/ready`);
    return new Api(urls, account, await openSession(urls, account));
  }

  private constructor(urls: ServiceUrls, account: Account, tokens: Tokens) {
    this.#urls = urls;
    this.#account = account;
    this.#tokens = tokens;
  }

  async call<Body>(
    service: ServiceName,
    method: string,
    path: string,
    payload?: unknown,
    headers: Readonly<Record<string, string>> = {},
  ): Promise<Answer<Body>> {
    const attempt = ({ accessToken }: Tokens): Promise<Answer<Body>> =>
      send(method, this.#urls[service] + path, payload, { ...headers, authorization: `Bearer ${accessToken}` });
    const tokens = this.#tokens;
    try {
      return await attempt(tokens);
    } catch (error) {
      if (!hasStatus(error, 401)) throw error;
      if (tokens === this.#tokens) await (this.#renewal ??= this.#renew().finally(() => (this.#renewal = undefined)));
      return attempt(this.#tokens);
    }
  }

  /** Every item of a list that `text` finds. */
  async search<Item>(service: ServiceName, path: string, text: string): Promise<Item[]> {
    const items: Item[] = [];
    for (let page = 1; ; page++) {
      const query = `?q=${encodeURIComponent(text)}&pageSize=${pageSize}&page=${page}`;
      const { body } = await this.call<{ items: Item[] }>(service, 'GET', path + query);
      items.push(...body.items);
      if (body.items.length < pageSize) return items;
    }
  }

  async signOut(): Promise<void> {
    await send('DELETE', `${this.#urls.users}/sessions`, { refreshToken: this.#tokens.refreshToken });
  }

  async #renew(): Promise<void> {
    const { refreshToken } = this.#tokens;
    try {
      this.#tokens = (await send<Tokens>('POST', `${this.#urls.users}/sessions/refresh`, { refreshToken })).body;
    } catch (error) {
      // The token is spent if the answer to an earlier refresh was lost.
      if (!hasStatus(error, 401)) throw error;
      this.#tokens = await openSession(this.#urls, this.#account);
    }
  }
}
