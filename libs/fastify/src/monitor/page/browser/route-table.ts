import type { RouteReport, RouteStatement } from '../../report.js';
import { alarm, figure, nameColumn } from './columns.js';
import { byId, html, type Content } from './dom.js';
import { count, duration } from './formats.js';
import { sortableTable } from './sortable-table.js';

type Row = RouteReport & Record<'callsEach' | 'sqlMsEach', number | null>;

function lineOf({ dataSource, id, calls, errors, cacheHits, totalMs }: RouteStatement, followed: number): Content {
  const figures = [
    ...(calls > 0 ? [`${count(calls / followed)} × ${duration(totalMs / calls)}`] : []),
    ...(cacheHits > 0 ? [`${count(cacheHits / followed)} from the cache`] : []),
  ];
  const failed = errors > 0 ? [html('span', { class: 'bad' }, ` ${count(errors)} failed`)] : [];
  const name = html('code', {}, id);
  return html('li', { 'data-id': `${dataSource} ${id}` }, name, ` on ${dataSource}: ${figures.join(', ')}`, ...failed);
}

function statementsOf({ statements, followed, requests }: Row): Content[] {
  if (statements.length === 0) return [];
  const lines = statements.map((statement) => lineOf(statement, followed));
  const sampled = followed < requests ? [html('p', {}, `From ${count(followed)} of the requests.`)] : [];
  return [html('ul', {}, ...lines), ...sampled];
}

const showRows = sortableTable<Row>(byId('routes'), {
  columns: [
    nameColumn('Route', 'route'),
    figure('Requests', 'requests', count),
    alarm('Errors (5xx)', 'errors'),
    figure('Refused (4xx)', 'refusals', count),
    figure('Client left', 'abandoned', count),
    figure('Total', 'totalMs', duration),
    figure('p50', 'p50Ms', duration),
    figure('p95', 'p95Ms', duration),
    figure('Max', 'maxMs', duration),
    figure('Statements', 'callsEach', count),
    figure('SQL time', 'sqlMsEach', duration),
  ],
  sortKey: 'totalMs',
  idOf: ({ route }) => route,
  detailsOf: statementsOf,
  emptyText: 'No routes to show.',
});

function average({ statements, followed }: RouteReport, key: 'calls' | 'totalMs'): number | null {
  return followed === 0 ? null : statements.reduce((sum, statement) => sum + statement[key], 0) / followed;
}

export function showRoutes(routes: readonly RouteReport[]): void {
  showRows(
    routes.map((route) => ({ ...route, callsEach: average(route, 'calls'), sqlMsEach: average(route, 'totalMs') })),
  );
}
