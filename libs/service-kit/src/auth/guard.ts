import { createHash, timingSafeEqual } from 'node:crypto';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { Problem } from '../http/problem.js';
import { prependHook, type RouteHook } from '../http/route-hooks.js';
import { describeAccess, needs, type Access, type PrivilegeRule } from './access.js';
import type { Caller } from './caller.js';
import type { Identity, TokenVerifier } from './token-verifier.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** Set on every route whose access rule asks for a user's token. */
    caller: Caller;
  }
}

/** Swagger UI is open, and tybatis/fastify asks `monitorGuard` itself. Neither can declare a rule. */
const pluginRoutes = /^\/(docs|metrics|monitor)(\/|$)/;

function bearerToken(request: FastifyRequest): string {
  const { authorization = '' } = request.headers;
  if (!/^bearer +\S/i.test(authorization)) throw new Problem(401, 'Send an access token as "Authorization: Bearer"');
  return authorization.slice('bearer'.length).trimStart();
}

function admit(request: FastifyRequest, identity: Identity, rule: PrivilegeRule | 'signed-in'): void {
  const { userId, privileges, passwordVersion, tokenId } = identity;
  const { authorization = '' } = request.headers;
  request.caller = { userId, privileges, passwordVersion, tokenId, authorization, requestId: request.id };
  if (rule === 'signed-in' || rule.anyOf.some((privilege) => privileges.has(privilege))) return;
  if (rule.orSelf && (request.params as Record<string, string>)[rule.orSelf] === String(userId)) return;
  throw new Problem(403, describeAccess(rule));
}

/** Returns nothing to wait for when the token was verified before. */
function check(
  request: FastifyRequest,
  access: Exclude<Access, 'open'>,
  verifier: TokenVerifier,
): Promise<void> | undefined {
  const token = bearerToken(request);
  if (access === 'service') return verifier.verifyService(token);
  const known = verifier.recall(token);
  if (known === undefined) {
    return verifier.verifyUser(token).then((identity) => {
      admit(request, identity, access);
    });
  }
  admit(request, known, access);
  return undefined;
}

/** Enforces each route's `config.access` before its body is read, and refuses a route that declares none. */
export function guardRoutes(app: FastifyInstance, verifier: TokenVerifier): void {
  app.decorateRequest('caller');
  app.addHook('onRoute', (route) => {
    const access = route.config?.access;
    if (access === 'open' || (access === undefined && pluginRoutes.test(route.url))) return;
    if (access === undefined) throw new Error(`${String(route.method)} ${route.url} declares no access rule`);
    const guard: RouteHook = (request, _reply, done) => {
      const verifying = check(request, access, verifier);
      if (verifying === undefined) done();
      else {
        verifying.then(() => {
          done();
        }, done);
      }
    };
    prependHook(route, 'onRequest', guard);
  });
}

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

/** Admits the scrape token and users with `monitor:read`. */
export function monitorGuard(
  verifier: TokenVerifier,
  scrapeToken: string | undefined,
): (request: FastifyRequest) => Promise<true> {
  return async (request) => {
    const isScraper = scrapeToken !== undefined && timingSafeEqual(digest(bearerToken(request)), digest(scrapeToken));
    if (!isScraper) await check(request, needs('monitor:read'), verifier);
    return true;
  };
}
