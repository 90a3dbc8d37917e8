/** Shows a report from /monitor/data. */
export const viewScript = `
let report;
let chosen = 0;

const alarming = (value, title) => (value ? html('span', { class: 'bad', title }, count(value)) : '0');
const statementColumn = {
  title: 'Statement',
  key: 'id',
  isText: true,
  show: (id, { sql }) => html('div', { title: sql ?? '' }, html('b', {}, id), html('code', {}, sql ?? '')),
};

const showStatements = sortableTable(byId('statements'), [
  statementColumn,
  { title: 'Recent calls', show: (_, row) => chart(row.recentCalls, report.keptSamples, 'Recent calls') },
  { title: 'Calls', key: 'calls', show: count },
  { title: 'Errors', key: 'errors', show: (errors, row) => alarming(errors, 'Latest: ' + row.lastError) },
  { title: 'Rows', key: 'rows', show: count },
  { title: 'Total', key: 'totalMs', show: duration },
  { title: 'p50', key: 'p50Ms', show: duration },
  { title: 'p95', key: 'p95Ms', show: duration },
  { title: 'p99', key: 'p99Ms', show: duration },
  { title: 'Max', key: 'maxMs', show: duration },
  { title: 'Cache hits', key: 'hitRate', show: percent },
], 'totalMs', 'No statements to show.');

const showSlow = sortableTable(byId('slow'), [
  statementColumn,
  { title: 'Error', key: 'error', isText: true, show: (code) => (code ? html('span', { class: 'bad' }, code) : '–') },
  { title: 'Rows', key: 'rows', show: count },
  { title: 'Duration', key: 'durationMs', show: duration },
  { title: 'Ended', key: 'at', show: (at) => new Date(at).toLocaleString() },
], 'at', 'No slow statements.');

const showPools = sortableTable(byId('pools'), [
  { title: 'Pool', key: 'name', isText: true, show: (name) => html('b', {}, name) },
  { title: 'Use', show: (_, { inUse, limit }) => html('meter', { value: inUse, max: limit, high: limit * 0.8, optimum: 0 }) },
  { title: 'In use', key: 'inUse', show: count },
  { title: 'Idle', key: 'idle', show: count },
  { title: 'Limit', key: 'limit', show: count },
  { title: 'Waiting', key: 'waiting', show: (waiting) => alarming(waiting, 'Calls that wait for a connection') },
], 'limit', 'No pools.');

function card({ kind, title, figure, note, values, format, top }) {
  const known = values.filter((value) => value !== null);
  const span = 'Last ' + (report.keptSamples * report.sampleSeconds) / 60 + ' minutes';
  const caption = known.length === 0 ? span : span + ', peak ' + format(Math.max(...known));
  return html('section', { class: 'panel card ' + kind },
    html('h2', {}, title), html('strong', {}, figure), html('p', {}, note),
    chart(values, report.keptSamples, title, top), html('small', {}, caption));
}

function cardsOf(source) {
  const series = (key) => source.samples.map((sample) => sample[key]);
  const pooled = (key) => source.pools.reduce((sum, pool) => sum + pool[key], 0);
  return [
    {
      kind: 'calls',
      title: 'Statements sent',
      figure: count(source.calls),
      note: count(source.errors) + ' failed',
      values: series('calls').map((calls) => calls / report.sampleSeconds),
      format: (rate) => count(rate) + ' a second',
    },
    {
      kind: 'latency',
      title: 'Latency, p95',
      figure: duration(source.p95Ms),
      note: 'p50 ' + duration(source.p50Ms) + ' · p99 ' + duration(source.p99Ms),
      values: series('p95Ms'),
      format: duration,
    },
    {
      kind: 'cache',
      title: 'Cache hit rate',
      figure: percent(source.hitRate),
      note: source.isCacheAvailable
        ? count(source.cacheLookups) + ' lookups'
        : html('span', { class: 'bad' }, 'The cache does not answer'),
      values: series('hitRate'),
      format: percent,
      top: 1,
    },
    {
      kind: 'pool',
      title: 'Connections in use',
      figure: pooled('inUse') + ' of ' + pooled('limit'),
      note: pooled('waiting') + ' waiting',
      values: series('inUse'),
      format: count,
      top: pooled('limit'),
    },
  ].map(card);
}

/** The buttons are kept from one refresh to the next, so that they keep the focus. */
function showDataSources() {
  const nav = byId('data-sources');
  while (nav.children.length > report.dataSources.length) nav.lastChild.remove();
  report.dataSources.forEach(({ name }, index) => {
    const button = nav.children[index] ?? nav.appendChild(html('button', {}));
    button.textContent = name;
    button.ariaPressed = String(index === chosen);
    button.onclick = () => {
      chosen = index;
      show(report);
    };
  });
}

function show(newReport) {
  report = newReport;
  if (chosen >= report.dataSources.length) chosen = 0;
  showDataSources();
  const source = report.dataSources[chosen];
  const wanted = byId('filter').value.trim().toLowerCase();
  const matches = ({ id, sql }) => (id + ' ' + (sql ?? '')).toLowerCase().includes(wanted);
  byId('since').textContent = 'This process, since ' + new Date(report.since).toLocaleString();
  byId('slow-limit').textContent = 'The latest that took ' + duration(report.slowMs) + ' or more';
  byId('cards').replaceChildren(...(source ? cardsOf(source) : []));
  showStatements(source?.statements.filter(matches) ?? []);
  showSlow(source?.slow.filter(matches) ?? []);
  showPools(source?.pools ?? []);
}

byId('filter').addEventListener('input', () => show(report));
`;
