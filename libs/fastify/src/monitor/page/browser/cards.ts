import type { DataSourceReport, Report, Sample } from '../../report.js';
import { chart, peakOf, type Series } from './chart.js';
import { html, type Content } from './dom.js';
import { count, duration, percent, type Format } from './formats.js';

interface Card {
  /** Its class in the style sheet. */
  readonly kind: string;
  readonly title: string;
  readonly figure: string;
  readonly note: Content;
  readonly values: Series;
  readonly format: Format;
  /** The value at the top of the chart, where that is not the peak. */
  readonly top?: number;
  /** Follows the peak. */
  readonly atPeak?: string;
}

function draw({ kind, title, figure, note, values, format, top, atPeak = '' }: Card, report: Report): HTMLElement {
  const peak = peakOf(values);
  const span = `Last ${(report.keptSamples * report.sampleSeconds) / 60} minutes`;
  return html(
    'section',
    { class: `panel card ${kind}` },
    html('h2', {}, title),
    html('strong', {}, figure),
    html('p', {}, note),
    chart(values, report.keptSamples, title, top),
    html('small', {}, peak === null ? span : `${span}, peak ${format(peak)}${atPeak}`),
  );
}

/** A datasource's headline figures, each with its chart. */
export function cardsOf(source: DataSourceReport, report: Report): HTMLElement[] {
  // With the unfinished sample, so that what has just happened shows at once.
  const samples = [...source.samples, source.unfinishedSample].slice(-report.keptSamples);
  const series = (key: keyof Sample): Series => samples.map((sample) => sample[key]);
  const mostWaiting = peakOf(series('waiting'));
  const pooled = (key: 'inUse' | 'limit' | 'waiting'): number => source.pools.reduce((sum, pool) => sum + pool[key], 0);
  const cards: Card[] = [
    {
      kind: 'calls',
      title: 'Statements sent',
      figure: count(source.calls),
      note: `${count(source.errors)} failed`,
      values: source.samples.map(({ calls }) => calls / report.sampleSeconds),
      format: (rate) => `${count(rate)} a second`,
    },
    {
      kind: 'latency',
      title: 'Latency, p95 since the start',
      figure: duration(source.p95Ms),
      note: `p50 ${duration(source.p50Ms)} · p99 ${duration(source.p99Ms)}`,
      values: series('p95Ms'),
      format: duration,
    },
    {
      kind: 'cache',
      title: 'Cache hit rate',
      figure: percent(source.hitRate),
      note: source.isCacheAvailable
        ? `${count(source.cacheLookups)} lookups`
        : html('span', { class: 'bad' }, 'The cache does not answer'),
      values: series('hitRate'),
      format: percent,
      top: 1,
    },
    {
      kind: 'pool',
      title: 'Connections in use now',
      figure: `${pooled('inUse')} of ${pooled('limit')}`,
      note: `${pooled('waiting')} waiting`,
      values: series('inUse'),
      format: count,
      top: pooled('limit'),
      atPeak: mostWaiting ? ` with ${count(mostWaiting)} waiting` : '',
    },
  ];
  return cards.map((card) => draw(card, report));
}
