import type { FastifyInstance } from 'fastify';
import type { AnySessionFactory } from 'tybatis';
import type { Guard } from '../guard.js';
import { hiddenFromOpenApi } from '../hidden-from-open-api.js';
import { observeUntilClose } from '../observe-until-close.js';
import { DataSourceMonitor, keptSamples } from './data-source-monitor.js';
import { pageHeaders, pageHtml } from './page/document.js';
import type { Report } from './report.js';

const sampleSeconds = 5;

interface MonitorOptions {
  readonly path: string;
  readonly preHandler: Guard;
  readonly factories: readonly AnySessionFactory[];
  readonly slowMs: number;
}

export function serveMonitor(app: FastifyInstance, { path, preHandler, factories, slowMs }: MonitorOptions): void {
  const since = Date.now();
  const monitors = factories.map((factory) => {
    const monitor = new DataSourceMonitor(factory, slowMs);
    observeUntilClose(app, factory, monitor);
    return monitor;
  });
  const sampler = setInterval(() => monitors.forEach((monitor) => monitor.sample()), sampleSeconds * 1000).unref();
  app.addHook('onClose', () => clearInterval(sampler));

  app.get(path, { schema: hiddenFromOpenApi() }, (_request, reply) => reply.headers(pageHeaders).send(pageHtml));
  app.get(`${path}/data`, { schema: hiddenFromOpenApi(), preHandler }, async (): Promise<Report> => ({
    since,
    slowMs,
    sampleSeconds,
    keptSamples,
    dataSources: await Promise.all(monitors.map((monitor) => monitor.report())),
  }));
}
