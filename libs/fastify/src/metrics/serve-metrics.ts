import type { FastifyInstance } from 'fastify';
import { collectDefaultMetrics, Registry } from 'prom-client';
import type { AnySessionFactory } from 'tybatis';
import type { Guard } from '../guard.js';
import { hiddenFromOpenApi } from '../hidden-from-open-api.js';
import { observeUntilClose } from '../observe-until-close.js';
import type { RequestListener } from '../watch-requests.js';
import { requestMetrics } from './http-metrics.js';
import { measureState } from './state-metrics.js';
import { statementMetrics } from './statement-metrics.js';

interface MetricsOptions {
  readonly path: string;
  readonly preHandler: Guard;
  readonly factories: readonly AnySessionFactory[];
  readonly registry: Registry | undefined;
}

// The collectors of the process's metrics cannot be stopped, so all apps in a process share one set.
let processRegistry: Registry | undefined;

function registryWithProcessMetrics(): Registry {
  if (processRegistry === undefined) {
    processRegistry = new Registry();
    collectDefaultMetrics({ register: processRegistry });
  }
  return Registry.merge([processRegistry]);
}

/** Keeps the metrics and serves them. It gives the listener that must hear of each request. */
export function serveMetrics(app: FastifyInstance, options: MetricsOptions): RequestListener {
  const { path, preHandler, factories, registry = registryWithProcessMetrics() } = options;
  const names = (): string[] => registry.getMetricsAsArray().map(({ name }) => name);
  const namesOfOthers = names();

  const onRequestEnd = requestMetrics(registry);
  measureState(factories, registry);
  const observerOf = statementMetrics(registry);
  for (const factory of factories) observeUntilClose(app, factory, observerOf(factory.name));

  // The registry may outlive the app, and serve the next one.
  const ownNames = names().filter((name) => !namesOfOthers.includes(name));
  app.addHook('onClose', () => ownNames.forEach((name) => registry.removeSingleMetric(name)));

  app.get(path, { schema: hiddenFromOpenApi(), preHandler }, async (_request, reply) => {
    const text = await registry.metrics();
    return reply.type(registry.contentType).send(text);
  });
  return onRequestEnd;
}
