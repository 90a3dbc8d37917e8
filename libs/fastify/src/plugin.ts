import type { FastifyInstance, FastifyPluginAsync } from 'fastify';
import fastifyPlugin from 'fastify-plugin';
import { guard } from './guard.js';
import { serveMetrics } from './metrics/serve-metrics.js';
import { serveMonitor } from './monitor/serve-monitor.js';
import { checkOptions, type TybatisPluginOptions } from './options.js';
import { traceRequests } from './tracing/trace-requests.js';
import { statementTracer } from './tracing/trace-statements.js';
import { observeUntilClose } from './observe-until-close.js';
import { watchRequests } from './watch-requests.js';

// eslint-disable-next-line @typescript-eslint/require-await -- Fastify reports a rejection, but not a throw.
async function register(app: FastifyInstance, options: TybatisPluginOptions): Promise<void> {
  checkOptions(options);
  const { factories, authorize, registry, sessionsPath, prefix = '', slowMs = 200 } = options;
  const { monitor = true, metrics = true, closeFactories = true } = options;

  if (closeFactories) app.addHook('onClose', () => closeAll(factories));
  traceRequests(app);
  for (const factory of factories) observeUntilClose(app, factory, statementTracer(factory));

  const base = prefix.replace(/\/$/, '');
  const preHandler = guard(authorize);
  watchRequests(app, [
    ...(metrics ? [serveMetrics(app, { path: `${base}/metrics`, preHandler, factories, registry })] : []),
    ...(monitor ? [serveMonitor(app, { path: `${base}/monitor`, preHandler, factories, slowMs, sessionsPath })] : []),
  ]);
}

/** Waits for all, even if one fails: the process may exit as soon as the app has closed. */
async function closeAll(factories: TybatisPluginOptions['factories']): Promise<void> {
  const closings = factories.map((factory) => factory.close());
  await Promise.allSettled(closings);
  await Promise.all(closings);
}

/**
 * Closes session factories with the app, and gives it Prometheus metrics, OpenTelemetry spans and a SQL monitor.
 *
 * @example
 * await app.register(tybatisPlugin, { factories: [db] });
 */
export const tybatisPlugin: FastifyPluginAsync<TybatisPluginOptions> = fastifyPlugin(register, {
  name: 'tybatis',
  fastify: '5.x',
});
