import { html, type Content } from './dom.js';

export interface Column<Row> {
  readonly title: string;
  /** What the column sorts by. Without it, the heading is no button. */
  readonly key?: keyof Row;
  /** Text is first sorted upwards, and figures downwards. */
  readonly isText?: boolean;
  readonly show: (row: Row) => Content;
}

/** Gives a function that shows rows in the table, at first by `sortKey` downwards. Nulls go last. */
export function sortableTable<Row>(
  table: HTMLElement,
  columns: readonly Column<Row>[],
  sortKey: keyof Row,
  emptyText: string,
): (rows: readonly Row[]) => void {
  let rows: readonly Row[] = [];
  let direction = -1;
  const body = html('tbody', {});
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
  table.append(html('thead', {}, html('tr', {}, ...headings)), body);

  function compare(a: unknown, b: unknown): number {
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    return direction * (typeof a === 'string' && typeof b === 'string' ? a.localeCompare(b) : Number(a) - Number(b));
  }

  function draw(): void {
    headings.forEach((heading, index) => {
      heading.ariaSort = columns[index]?.key !== sortKey ? null : direction > 0 ? 'ascending' : 'descending';
    });
    const lines = rows
      .toSorted((a, b) => compare(a[sortKey], b[sortKey]))
      .map((row) => html('tr', {}, ...columns.map(({ show }) => html('td', {}, show(row)))));
    if (lines.length === 0) lines.push(html('tr', {}, html('td', { colspan: columns.length }, emptyText)));
    body.replaceChildren(...lines);
  }

  return (newRows) => {
    rows = newRows;
    draw();
  };
}
