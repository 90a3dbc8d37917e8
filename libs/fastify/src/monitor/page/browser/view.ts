import type { Report, StatementReport } from '../../report.js';
import { cardsOf } from './cards.js';
import { byId, html, inputById } from './dom.js';
import { duration } from './formats.js';
import { redraw } from './redraw.js';
import { showRoutes } from './route-table.js';
import { showPools, showSlow, showStatements } from './tables.js';

const filter = inputById('filter');
let chosenDataSource = 0;

/** The buttons are kept from one refresh to the next, so that they keep the focus. */
function showDataSources(report: Report): void {
  const nav = byId('data-sources');
  while (nav.children.length > report.dataSources.length) nav.lastChild?.remove();
  report.dataSources.forEach(({ name }, index) => {
    const button = nav.querySelectorAll('button')[index] ?? nav.appendChild(html('button', {}));
    redraw(button, [name]);
    button.ariaPressed = String(index === chosenDataSource);
    button.onclick = () => {
      chosenDataSource = index;
      // Selected rows would stay, among those of another datasource.
      getSelection()?.removeAllRanges();
      show(report);
    };
  });
}

function hasFilterText(...texts: (string | null)[]): boolean {
  return texts.join(' ').toLowerCase().includes(filter.value.trim().toLowerCase());
}

function matchesFilter({ id, sql }: Pick<StatementReport, 'id' | 'sql'>): boolean {
  return hasFilterText(id, sql);
}

/** Shows a report, and shows it anew when the reader filters it or picks another datasource. */
export function show(report: Report): void {
  if (chosenDataSource >= report.dataSources.length) chosenDataSource = 0;
  showDataSources(report);
  filter.oninput = () => show(report);
  const { since, slowMs, keptSamples } = report;
  const source = report.dataSources[chosenDataSource];
  redraw(byId('since'), [`This process, since ${new Date(since).toLocaleString()}`]);
  redraw(byId('slow-limit'), [`The latest that took ${duration(slowMs)} or more`]);
  redraw(byId('cards'), source ? cardsOf(source, report) : []);
  showStatements(source?.statements.filter(matchesFilter).map((row) => ({ ...row, keptSamples })) ?? []);
  showRoutes(report.routes.filter(({ route, statements }) => hasFilterText(route, ...statements.map(({ id }) => id))));
  showSlow(source?.slow.filter(matchesFilter) ?? []);
  showPools(source?.pools ?? []);
}
