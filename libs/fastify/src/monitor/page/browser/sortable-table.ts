import { html, type Content } from './dom.js';
import { redraw } from './redraw.js';

export interface Column<Row> {
  readonly title: string;
  /** What the column sorts by. Without it, the heading is no button. */
  readonly key?: keyof Row;
  /** Text is first sorted upwards, and figures downwards. */
  readonly isText?: boolean;
  readonly show: (row: Row) => Content;
}

interface TableSetup<Row> {
  readonly columns: readonly Column<Row>[];
  readonly sortKey: keyof Row;
  /** Tells a row from the others, from one refresh to the next. */
  readonly idOf: (row: Row) => string;
  /** What stands under a row, across the table. */
  readonly detailsOf?: (row: Row) => Content[];
  readonly emptyText: string;
}

/** Gives a function that shows rows in the table, at first by `sortKey` downwards. Nulls go last. */
export function sortableTable<Row>(table: HTMLElement, layout: TableSetup<Row>): (rows: readonly Row[]) => void {
  const { columns, idOf, detailsOf, emptyText } = layout;
  let { sortKey } = layout;
  let rows: readonly Row[] = [];
  let direction = -1;
  const headings = columns.map(({ title, key, isText }) => {
    if (key === undefined) return html('th', { scope: 'col' }, title);
    const button = html('button', {}, title);
    button.addEventListener('click', () => {
      direction = key === sortKey ? -direction : isText ? 1 : -1;
      sortKey = key;
      draw();
    });
    return html('th', { scope: 'col' }, button);
  });
  const head = table.appendChild(html('thead', { 'data-id': 'head' }, html('tr', {}, ...headings)));

  function groupOf(row: Row): HTMLElement {
    const details = detailsOf?.(row) ?? [];
    return html(
      'tbody',
      { 'data-id': `row ${idOf(row)}` },
      html('tr', {}, ...columns.map(({ show }) => html('td', {}, show(row)))),
      ...(details.length > 0
        ? [html('tr', {}, html('td', { colspan: columns.length, class: 'details' }, ...details))]
        : []),
    );
  }

  function compare(a: unknown, b: unknown): number {
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    return direction * (typeof a === 'string' && typeof b === 'string' ? a.localeCompare(b) : Number(a) - Number(b));
  }

  function draw(): void {
    headings.forEach((heading, index) => {
      heading.ariaSort = columns[index]?.key !== sortKey ? null : direction > 0 ? 'ascending' : 'descending';
    });
    const groups = rows.toSorted((a, b) => compare(a[sortKey], b[sortKey])).map(groupOf);
    const empty = html('tbody', {}, html('tr', {}, html('td', { colspan: columns.length }, emptyText)));
    redraw(table, [head, ...(groups.length > 0 ? groups : [empty])]);
  }

  return (newRows) => {
    rows = newRows;
    draw();
  };
}
