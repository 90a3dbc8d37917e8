import { Counter, Histogram, type Registry } from 'prom-client';
import type { Observer } from 'tybatis';
import { PerStatement, statementName } from '../per-statement.js';

/** Registers the metrics of statements, and gives a function that makes the observer of one datasource. */
export function statementMetrics(registry: Registry): (datasource: string) => Observer {
  const labelNames = ['datasource', 'statement'];
  const registers = [registry];
  const durations = new Histogram({
    name: 'tybatis_statement_duration_seconds',
    help: 'Time that statements took, the wait for a connection included.',
    labelNames,
    buckets: [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 2.5, 10],
    registers,
  });
  const rowsSinceScrape = new Map<Readonly<Record<string, string>>, number>();
  new Counter({
    name: 'tybatis_statement_rows_total',
    help: 'Rows returned, or matched by writes.',
    labelNames,
    registers,
    collect() {
      for (const [labels, rows] of rowsSinceScrape) this.inc(labels, rows);
      rowsSinceScrape.clear();
    },
  });
  const errors = new Counter({
    name: 'tybatis_statement_errors_total',
    help: 'Statements that failed, by error code.',
    labelNames: [...labelNames, 'code'],
    registers,
  });
  const lookups = new Counter({
    name: 'tybatis_cache_lookups_total',
    help: 'Lookups in the namespace cache, by result.',
    labelNames: [...labelNames, 'result'],
    registers,
  });

  return (datasource) => {
    const series = new PerStatement((statement) => ({
      plain: { datasource, statement },
      hit: { datasource, statement, result: 'hit' },
      miss: { datasource, statement, result: 'miss' },
    }));
    return {
      onStatement(event) {
        const { durationMs, rows, error } = event;
        const labels = series.get(statementName(event)).plain;
        durations.observe(labels, durationMs / 1000);
        if (error) errors.inc({ ...labels, code: error.code });
        else rowsSinceScrape.set(labels, (rowsSinceScrape.get(labels) ?? 0) + rows);
      },
      onCache: ({ statement, hit }) => lookups.inc(series.get(statement)[hit ? 'hit' : 'miss']),
    };
  };
}
