import type { Metric, Registry } from 'prom-client';

type Labels = Readonly<Record<string, string | number>>;

interface Series {
  readonly labels: Labels;
  /** For each bucket, and last for what is beyond them all. Not cumulative. */
  readonly counts: number[];
  sum: number;
}

export type Observe = (seconds: number) => void;

/**
 * A histogram that hands out a function for each set of labels. prom-client's own checks and hashes the labels at every
 * observation, which took a twentieth of a simple request.
 */
export class Durations {
  readonly type = 'histogram';
  readonly aggregator = 'sum';
  readonly #bounds: readonly number[];
  readonly #series: Series[] = [];

  constructor(
    readonly name: string,
    readonly help: string,
    bounds: readonly number[],
    registry: Registry,
  ) {
    this.#bounds = bounds;
    registry.registerMetric(this as unknown as Metric);
  }

  /** Call it once for each set of labels. */
  of(labels: Labels): Observe {
    const bounds = this.#bounds;
    const series: Series = { labels, counts: [...bounds.map(() => 0), 0], sum: 0 };
    this.#series.push(series);
    return (seconds) => {
      let bucket = 0;
      while (seconds > (bounds[bucket] ?? Infinity)) bucket += 1;
      series.counts[bucket] = (series.counts[bucket] ?? 0) + 1;
      series.sum += seconds;
    };
  }

  /** The registry calls this at each scrape. */
  get(): object {
    const { name, help, type, aggregator } = this;
    const values = this.#series.flatMap(({ labels, counts, sum }) => {
      let total = 0;
      const buckets = counts.map((count, at) => ({
        metricName: `${name}_bucket`,
        labels: { le: this.#bounds[at] ?? '+Inf', ...labels },
        value: (total += count),
      }));
      if (total === 0) return [];
      return [
        ...buckets,
        { metricName: `${name}_sum`, labels, value: sum },
        { metricName: `${name}_count`, labels, value: total },
      ];
    });
    return { name, help, type, aggregator, values };
  }

  reset(): void {
    for (const series of this.#series) {
      series.counts.fill(0);
      series.sum = 0;
    }
  }
}
