import { privileges } from '@tybatis/contracts';
import { expect } from 'vitest';
import { serviceToken } from './tokens.js';

const open = [200, 200, 200, 200];
const monitoring = [401, 403, 403, 200];

const commonRules = {
  'GET /': { statuses: open },
  'GET /health/live': { statuses: open },
  'GET /health/ready': { statuses: open },
  'GET /docs': { statuses: open },
  'GET /docs/json': { statuses: open },
  'GET /monitor': { statuses: open },
  'GET /monitor/data': { statuses: monitoring, privilege: 'monitor:read' },
  'GET /metrics': { statuses: monitoring, privilege: 'monitor:read' },
};

/** HEAD is tried with its GET, the rest of /docs is Swagger UI's files, and the users service judges /pages/sessions. */
const needsRule = (route) => !/^HEAD |^GET \/docs\/(?!json$)| \/pages\/sessions/.test(route);

/**
 * Tries every route with no token, a user with no privilege, the owner and an administrator, and fails for a route
 * that has no rule. A rule has:
 * - `statuses`: what those four get, in that order
 * - `privilege`: what alone gets the administrator's status, which all other privileges together do not
 * - `asService`: what a service's token gets, where that is not what no token gets
 * - `request`: makes what one attempt needs, and gives `{ url, body }`
 */
export async function expectAccessRules(service, { ownerId, strangerId }, ownRules) {
  const rules = { ...commonRules, ...ownRules };
  expect(Object.keys(rules).sort()).toEqual(service.routes.filter(needsRule).sort());
  const callers = [service.anonymous, await service.as(strangerId), await service.as(ownerId), service.admin];

  for (const [route, { statuses, privilege, asService = statuses[0], request }] of Object.entries<any>(rules)) {
    const [method, pattern] = route.split(' ');
    const attempt = async (call, verb = method) => {
      const { url = pattern, body } = (await request?.()) ?? {};
      return (await call(`${verb} ${url}`, body)).status;
    };
    const seen = [];
    for (const call of [...callers, service.withToken(await serviceToken())]) seen.push(await attempt(call));
    expect(seen, route).toEqual([...statuses, asService]);
    if (method === 'GET') expect(await attempt(service.anonymous, 'HEAD'), `HEAD ${pattern}`).toBe(statuses[0]);
    if (privilege === undefined) continue;
    const sufficient = [privilege].flat();
    const others = privileges.filter((name) => !sufficient.includes(name));
    expect(await attempt(await service.as(1, ...others)), `${route} without ${privilege}`).toBe(403);
    for (const name of sufficient) {
      expect(await attempt(await service.as(1, name)), `${route} with ${name}`).toBe(statuses[3]);
    }
  }
}
