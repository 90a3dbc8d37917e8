import { NoContent, strictObject } from '@tybatis/contracts';
import { KeySet, keySetPath, type App } from '@tybatis/service-kit';
import { Type } from 'typebox';
import type { SessionService } from './session-service.js';

const tags = ['sessions'];
const config = { access: 'open' } as const;
const noStore = { 'cache-control': 'no-store' };

const Secret = Type.String({ minLength: 1, maxLength: 1024 });
// The examples leave the secrets blank: only the reader has them, and a wrong guess would count as a failed sign-in.
const Credentials = strictObject(
  { username: Type.String({ minLength: 1, maxLength: 254 }), password: Secret },
  { title: 'Credentials', examples: [{ username: 'admin', password: '' }] },
);
const RefreshToken = strictObject(
  { refreshToken: Secret },
  { title: 'RefreshToken', examples: [{ refreshToken: '' }] },
);
const Tokens = Type.Object(
  {
    accessToken: Type.String(),
    refreshToken: Type.String(),
    expiresIn: Type.Integer({ description: 'Seconds until the access token expires' }),
  },
  { title: 'Tokens' },
);

export function sessionRoutes(app: App, sessions: SessionService, keySet: KeySet): void {
  app.post(
    '/sessions',
    {
      config,
      schema: { tags, operationId: 'signIn', summary: 'Sign in', body: Credentials, response: { 201: Tokens } },
    },
    async ({ body, ip, id }, reply) => {
      const tokens = await sessions.signIn({ ...body, address: ip }, id);
      return reply.code(201).headers(noStore).send(tokens);
    },
  );

  app.post(
    '/sessions/refresh',
    {
      config,
      schema: {
        tags,
        operationId: 'refreshSession',
        summary: 'Trade a refresh token for new tokens',
        description: 'A refresh token works once. Using it again ends its session.',
        body: RefreshToken,
        response: { 201: Tokens },
      },
    },
    async ({ body, id }, reply) => {
      const tokens = await sessions.refresh(body.refreshToken, id);
      return reply.code(201).headers(noStore).send(tokens);
    },
  );

  app.delete(
    '/sessions',
    {
      config,
      schema: { tags, operationId: 'signOut', summary: 'Sign out', body: RefreshToken, response: { 204: NoContent } },
    },
    async ({ body }, reply) => {
      await sessions.signOut(body.refreshToken);
      reply.code(204);
    },
  );

  app.get(
    keySetPath,
    {
      config,
      schema: {
        tags,
        operationId: 'getPublicKeys',
        summary: 'The public keys that verify access tokens',
        response: { 200: KeySet },
      },
    },
    () => keySet,
  );
}
