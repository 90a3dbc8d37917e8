import type { PoolReport, Report, SlowStatement, StatementReport } from '../../report.js';
import { chart } from './chart.js';
import { alarm, figure, nameColumn } from './columns.js';
import { byId, html, type Content } from './dom.js';
import { count, duration, percent } from './formats.js';
import { sortableTable } from './sortable-table.js';

function sqlOf({ sql }: Pick<StatementReport, 'sql'>): Content[] {
  return sql === null ? [] : [html('code', {}, sql)];
}

function failureOf({ lastError, lastErrorCause, lastErrorAt }: StatementReport): Content[] {
  if (lastError === null || lastErrorAt === null) return [];
  const reason = lastErrorCause === null ? lastError : `${lastError} (${lastErrorCause})`;
  return [html('p', { class: 'bad' }, `Latest failure: ${reason}, at ${new Date(lastErrorAt).toLocaleString()}`)];
}

export const showStatements = sortableTable<StatementReport & Pick<Report, 'keptSamples'>>(byId('statements'), {
  columns: [
    nameColumn('Statement', 'id'),
    { title: 'Recent calls', show: ({ recentCalls, keptSamples }) => chart(recentCalls, keptSamples, 'Recent calls') },
    figure('Calls', 'calls', count),
    alarm('Errors', 'errors'),
    figure('Rows', 'rows', count),
    figure('Total', 'totalMs', duration),
    figure('p50', 'p50Ms', duration),
    figure('p95', 'p95Ms', duration),
    figure('p99', 'p99Ms', duration),
    figure('Max', 'maxMs', duration),
    figure('Cache hits', 'hitRate', percent),
  ],
  sortKey: 'totalMs',
  idOf: ({ id }) => id,
  detailsOf: (row) => [...sqlOf(row), ...failureOf(row)],
  emptyText: 'No statements to show.',
});

export const showSlow = sortableTable<SlowStatement>(byId('slow'), {
  columns: [
    nameColumn('Statement', 'id'),
    {
      title: 'Error',
      key: 'error',
      isText: true,
      show: ({ error }) => (error ? html('span', { class: 'bad' }, error) : '–'),
    },
    figure('Rows', 'rows', count),
    figure('Duration', 'durationMs', duration),
    { title: 'Ended', key: 'at', show: ({ at }) => new Date(at).toLocaleString() },
  ],
  sortKey: 'at',
  idOf: ({ id, at, durationMs }) => `${id} ${at} ${durationMs}`,
  detailsOf: sqlOf,
  emptyText: 'No slow statements.',
});

export const showPools = sortableTable<PoolReport>(byId('pools'), {
  columns: [
    nameColumn('Pool', 'name'),
    {
      title: 'Use',
      show: ({ inUse, limit }) => html('meter', { value: inUse, max: limit, high: limit * 0.8, optimum: 0 }),
    },
    figure('In use', 'inUse', count),
    figure('Idle', 'idle', count),
    figure('Limit', 'limit', count),
    alarm('Waiting', 'waiting'),
    figure('Peak in use', 'peakInUse', count),
    figure('Peak waiting', 'peakWaiting', count),
  ],
  sortKey: 'limit',
  idOf: ({ name }) => name,
  emptyText: 'No pools.',
});
