// Starts Swagger UI, and keeps its Authorize box and its requests in step with the reader's session.
import { Session } from '@monitor-page/session.js';
import { addSignInBar } from './sign-in-bar.js';

interface SwaggerUi {
  readonly authActions: { logout(schemes: string[]): void };
  readonly authSelectors: { authorized(): { readonly size: number } };
  preauthorizeApiKey(scheme: string, value: string): void;
}

interface Request {
  readonly headers: Record<string, string>;
}

type Action<Payload> = (payload: Payload) => unknown;

declare const SwaggerUIBundle: (config: object) => SwaggerUi;

/** An account made from an example must not have a password that everyone knows. */
function withRandomPasswords(key: string, value: unknown): unknown {
  if (key !== 'password' || typeof value !== 'string' || value === '') return value;
  return Array.from(crypto.getRandomValues(new Uint32Array(3)), (part) => part.toString(36).padStart(7, '0')).join('-');
}

export async function start(sessionsPath: string): Promise<void> {
  const home = location.origin + location.pathname.replace(/docs\/?$/, '');
  const session = new Session(home + sessionsPath.slice(1));
  const showSession = addSignInBar(session, home, () => void showToken());
  const spec: unknown = JSON.parse(await (await fetch(`${home}docs/json`)).text(), withRandomPasswords);

  /** Renews the token if that is due, and says so when the session has ended meanwhile. */
  async function currentToken(): Promise<string | undefined> {
    const wasSignedIn = session.hasToken;
    try {
      const token = await session.accessToken();
      showSession(wasSignedIn && token === undefined ? 'Your session has ended. Sign in again.' : '');
      return token;
    } catch (error) {
      showSession(`Your token could not be renewed. ${(error as Error).message}`);
      return undefined;
    }
  }

  /** Swagger UI adds a header to the requests that need one only while its box holds something. */
  async function showToken(): Promise<void> {
    const token = await currentToken();
    if (session.hasToken) ui.preauthorizeApiKey('bearer', token ?? 'to be renewed');
    else if (ui.authSelectors.authorized().size > 0) ui.authActions.logout(['bearer']);
  }

  // The box's two buttons.
  const wrapActions = {
    authorizeWithPersistOption: () => (given: { bearer?: { value?: string } }) => {
      if (given.bearer?.value) session.useToken(given.bearer.value);
      void showToken();
    },
    logoutWithPersistOption: (logout: Action<string[]>) => (schemes: string[]) => {
      session.signOut();
      showSession();
      return logout(schemes);
    },
  };

  const ui = SwaggerUIBundle({
    dom_id: '#swagger-ui',
    spec: { ...(spec as object), servers: [{ url: home.slice(0, -1) }] },
    deepLinking: true,
    validatorUrl: null,
    plugins: [() => ({ statePlugins: { auth: { wrapActions } } })],
    onComplete: () => void showToken(),
    async requestInterceptor(request: Request): Promise<Request> {
      if (request.headers.Authorization === undefined) return request;
      const token = await currentToken();
      if (token === undefined) delete request.headers.Authorization;
      else request.headers.Authorization = `Bearer ${token}`;
      return request;
    },
  });
}
