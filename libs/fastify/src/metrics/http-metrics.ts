import { Histogram, type Registry } from 'prom-client';
import type { RequestListener } from '../watch-requests.js';

const buckets = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];

/** Registers the metric of requests, and gives the listener that feeds it. */
export function requestMetrics(registry: Registry): RequestListener {
  const durations = new Histogram({
    name: 'http_request_duration_seconds',
    help: 'Time to answer HTTP requests.',
    labelNames: ['method', 'route', 'status'],
    buckets,
    registers: [registry],
  });
  return (method, route, status, durationMs) => durations.observe({ method, route, status }, durationMs / 1000);
}
