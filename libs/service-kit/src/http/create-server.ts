import { fastify, type FastifyBaseLogger, type FastifyInstance } from 'fastify';
import { proxyTrust } from '../auth/client-address.js';
import type { ServiceConfig } from '../config/service-config.js';
import { refuseUnreadableRequest, replyWithProblem } from './error-replies.js';
import { AccessLog, handleRequestIds, pathOf, requestIdOf } from './logging.js';
import { Problem } from './problem.js';
import { acceptJsonOnly, addInputChecks, strictAjv } from './validation.js';

const arrivalMs = 30_000;

/** A server with no routes yet: limits, logs, strict validation, and problem details for every refusal. */
export function createServer(config: ServiceConfig, log: FastifyBaseLogger): FastifyInstance {
  const app = fastify({
    loggerInstance: log,
    logController: new AccessLog(),
    genReqId: requestIdOf,
    trustProxy: config.trustedProxies.length > 0 && proxyTrust(config.trustedProxies),
    bodyLimit: 1024 * 1024,
    requestTimeout: arrivalMs,
    // Node takes the longer of its two limits for the whole request, and by default looks only every 30 seconds.
    http: { headersTimeout: arrivalMs, connectionsCheckingInterval: 500 },
    // Longer than Node accepts, so that an overlong id is refused by the route's schema.
    routerOptions: { maxParamLength: 65_536, ignoreTrailingSlash: true },
    return503OnClosing: false,
    ajv: { customOptions: strictAjv },
    frameworkErrors: replyWithProblem,
    clientErrorHandler: refuseUnreadableRequest,
  });
  app.setErrorHandler(replyWithProblem);
  app.setNotFoundHandler((request) => {
    throw new Problem(404, `There is no route ${request.method} ${pathOf(request).slice(0, 200)}`, {
      code: 'NO_ROUTE',
    });
  });
  app.addHook('onRoute', addInputChecks);
  acceptJsonOnly(app);
  handleRequestIds(app);
  return app;
}
