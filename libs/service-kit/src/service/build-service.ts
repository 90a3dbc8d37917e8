import type { FastifyInstance } from 'fastify';
import type { DestinationStream } from 'pino';
import { tybatisPlugin } from 'tybatis/fastify';
import { guardRoutes, monitorGuard } from '../auth/guard.js';
import { TokenVerifier } from '../auth/token-verifier.js';
import { readDatabaseConfig } from '../config/database-config.js';
import { readServiceConfig } from '../config/service-config.js';
import { Variables, type Environment } from '../config/variables.js';
import { Connections } from '../http/connections.js';
import { allowOrigins } from '../http/cors.js';
import { createServer } from '../http/create-server.js';
import { Health, healthRoutes } from '../http/health.js';
import { shedLoad } from '../http/load-shedding.js';
import { createLogger } from '../http/logging.js';
import { describeApi } from '../http/openapi.js';
import { serveApiPage } from '../pages/api-page.js';
import { serveHomePage } from '../pages/home-page.js';
import { relayPath, relaySignIns, sessionsPath } from '../pages/sign-in-relay.js';
import { ServiceContext } from './service-context.js';
import type { ServiceDefinition } from './service-definition.js';

export interface BuiltService {
  /** Not listening yet. Closing it closes the databases too. */
  readonly app: FastifyInstance;
  readonly context: ServiceContext;
  /** The first step of a stop: it goes on serving, but is not ready and keeps no connection open. */
  readonly drain: () => void;
}

export async function buildService<Config>(
  definition: ServiceDefinition<Config>,
  environment: Environment,
  logDestination: DestinationStream,
): Promise<BuiltService> {
  const { config, databases, own } = Variables.read(environment, (variables) => ({
    databases: definition.dataSources.map((name) => readDatabaseConfig(variables, name)),
    own: definition.readConfig(variables),
    config: readServiceConfig(variables, definition.name),
  }));
  const log = createLogger(definition.name, config.logLevel, logDestination);
  const context = new ServiceContext(config, databases, definition.folder, log);
  try {
    const parts = await definition.assemble(context, own);
    const verifier = new TokenVerifier(parts.keys);
    const health = new Health(context.databases, config.redisUrl !== undefined);
    const app = createServer(config, log);
    app.addHook('onClose', () => context.close());
    const connections = new Connections(app);
    // Before the guard, since a browser sends its preflight without a token.
    await allowOrigins(app, config.corsOrigins);
    guardRoutes(app, verifier);
    const authorize = monitorGuard(verifier, config.scrapeToken);
    const users = context.peers.get('users');
    const signInPath = users ? relayPath : sessionsPath;
    await app.register(tybatisPlugin, {
      factories: context.databases,
      authorize,
      slowMs: config.slowStatementMs,
      sessionsPath: signInPath,
      closeFactories: false,
    });
    // After the plugin, so that its metrics count the refused requests too.
    shedLoad(app, config.maxRequestsInFlight);
    await describeApi(app, definition);
    await serveApiPage(app, definition, signInPath);
    serveHomePage(app, definition, config.publicAddresses);
    if (users) relaySignIns(app, users);
    healthRoutes(app, health);
    parts.addRoutes(app.withTypeProvider());
    await app.ready();
    const drain = (): void => {
      health.drain();
      connections.sendAway();
    };
    return { app, context, drain };
  } catch (error) {
    await context.close();
    throw error;
  }
}
