import type { FastifyInstance } from 'fastify';
import type { AnySessionFactory } from 'tybatis';
import type { Guard } from '../guard.js';
import { hiddenFromOpenApi } from '../hidden-from-open-api.js';
import { observeUntilClose } from '../observe-until-close.js';
import type { RequestListener } from '../watch-requests.js';
import { DataSourceMonitor, keptSamples } from './data-source-monitor.js';
import { pageHeaders, pageHtml } from './page/document.js';
import type { Report } from './report.js';
import { RouteMonitor } from './route-monitor.js';

const sampleSeconds = 5;

interface MonitorOptions {
  readonly path: string;
  readonly preHandler: Guard;
  readonly factories: readonly AnySessionFactory[];
  readonly slowMs: number;
  readonly sessionsPath: string | undefined;
}

/** Keeps the statistics and serves the page. It gives the listener that must hear of each request. */
export function serveMonitor(app: FastifyInstance, options: MonitorOptions): RequestListener {
  const { path, preHandler, factories, slowMs, sessionsPath } = options;
  const since = Date.now();
  const dataPath = `${path}/data`;
  const routes = new RouteMonitor([path, dataPath].map((own) => app.prefix + own));
  app.addHook('onRequest', routes.follow);
  const monitors = factories.map((factory) => {
    const monitor = new DataSourceMonitor(factory, slowMs);
    const stopWatching = factory.watchPools((pools) => monitor.poolPeaks.note(pools));
    app.addHook('onClose', () => stopWatching());
    for (const observer of [monitor, routes]) observeUntilClose(app, factory, observer);
    return monitor;
  });
  const sample = (): void => [...monitors, routes].forEach((monitor) => monitor.sample());
  const sampler = setInterval(sample, sampleSeconds * 1000).unref();
  app.addHook('onClose', () => clearInterval(sampler));

  const page = pageHtml(sessionsPath);
  app.get(path, { schema: hiddenFromOpenApi() }, (_request, reply) => reply.headers(pageHeaders).send(page));
  app.get(dataPath, { schema: hiddenFromOpenApi(), preHandler }, async (): Promise<Report> => ({
    since,
    slowMs,
    sampleSeconds,
    keptSamples,
    routes: routes.report(),
    dataSources: await Promise.all(monitors.map((monitor) => monitor.report())),
  }));
  return routes.onRequestEnd;
}
