import type { PoolReport, Report, SlowStatement, StatementReport } from '../../report.js';
import { chart } from './chart.js';
import { byId, html, type Content } from './dom.js';
import { count, duration, percent, type Format } from './formats.js';
import { sortableTable, type Column } from './sortable-table.js';

function figure<Key extends string>(title: string, key: Key, format: Format): Column<Record<Key, number | null>> {
  return { title, key, show: (row) => format(row[key]) };
}

function alarming(value: number, title: string): Content {
  return value ? html('span', { class: 'bad', title }, count(value)) : '0';
}

const statementColumn: Column<Pick<StatementReport, 'id' | 'sql'>> = {
  title: 'Statement',
  key: 'id',
  isText: true,
  show: ({ id, sql }) => html('div', { title: sql ?? '' }, html('b', {}, id), html('code', {}, sql ?? '')),
};

export const showStatements = sortableTable<StatementReport & Pick<Report, 'keptSamples'>>(
  byId('statements'),
  [
    statementColumn,
    { title: 'Recent calls', show: ({ recentCalls, keptSamples }) => chart(recentCalls, keptSamples, 'Recent calls') },
    figure('Calls', 'calls', count),
    { title: 'Errors', key: 'errors', show: ({ errors, lastError }) => alarming(errors, `Latest: ${lastError ?? ''}`) },
    figure('Rows', 'rows', count),
    figure('Total', 'totalMs', duration),
    figure('p50', 'p50Ms', duration),
    figure('p95', 'p95Ms', duration),
    figure('p99', 'p99Ms', duration),
    figure('Max', 'maxMs', duration),
    figure('Cache hits', 'hitRate', percent),
  ],
  'totalMs',
  'No statements to show.',
);

export const showSlow = sortableTable<SlowStatement>(
  byId('slow'),
  [
    statementColumn,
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
  'at',
  'No slow statements.',
);

export const showPools = sortableTable<PoolReport>(
  byId('pools'),
  [
    { title: 'Pool', key: 'name', isText: true, show: ({ name }) => html('b', {}, name) },
    {
      title: 'Use',
      show: ({ inUse, limit }) => html('meter', { value: inUse, max: limit, high: limit * 0.8, optimum: 0 }),
    },
    figure('In use', 'inUse', count),
    figure('Idle', 'idle', count),
    figure('Limit', 'limit', count),
    { title: 'Waiting', key: 'waiting', show: ({ waiting }) => alarming(waiting, 'Calls that wait for a connection') },
  ],
  'limit',
  'No pools.',
);
