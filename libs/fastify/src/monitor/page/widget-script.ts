/** Formats, charts and tables. All text enters the page as text nodes. */
export const widgetScript = `
const byId = (id) => document.getElementById(id);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

const orDash = (format) => (value) => (value === null ? '–' : format(value));
const rounded = (value) => value.toLocaleString('en', { maximumFractionDigits: value < 10 ? 2 : value < 100 ? 1 : 0 });
const count = orDash(rounded);
const percent = orDash((share) => (Math.floor(share * 1000) / 10) + '%');
const duration = orDash((ms) => (ms < 1000 ? rounded(ms) + ' ms' : rounded(ms / 1000) + ' s'));

/** A line that ends at the right edge, with room for a number of slots. A null leaves a gap. */
function chart(values, slots, label, top = Math.max(...values)) {
  const runs = [[]];
  values.forEach((value, index) => {
    if (value === null) runs.push([]);
    else runs.at(-1).push([slots - values.length + index, 100 - (100 * value) / (top || 1)]);
  });
  const shapes = runs.filter((run) => run.length > 0).flatMap((run) => [
    svg('path', { class: 'area', d: 'M' + run[0][0] + ',100 L' + run.join(' ') + ' V100 Z' }),
    svg('path', { class: 'line', d: 'M' + run[0] + ' L' + run.join(' ') }),
  ]);
  const frame = { viewBox: '0 0 ' + (slots - 1) + ' 100', preserveAspectRatio: 'none', role: 'img', 'aria-label': label };
  return svg('svg', frame, svg('path', { class: 'axis', d: 'M0,100 H' + (slots - 1) }), ...shapes);
}

/** Gives a function that shows rows in the table. A column with a key sorts by it; nulls go last. */
function sortableTable(table, columns, sortKey, emptyText) {
  let rows = [];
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

  function compare({ [sortKey]: a }, { [sortKey]: b }) {
    if (a === null || b === null) return (a === null) - (b === null);
    return direction * (typeof a === 'string' ? a.localeCompare(b) : a - b);
  }

  function draw() {
    columns.forEach(({ key }, index) => {
      headings[index].ariaSort = key !== sortKey ? null : direction > 0 ? 'ascending' : 'descending';
    });
    const lines = rows.toSorted(compare).map((row) =>
      html('tr', {}, ...columns.map(({ key, show }) => html('td', {}, show(row[key], row)))));
    if (lines.length === 0) lines.push(html('tr', {}, html('td', { colspan: columns.length }, emptyText)));
    body.replaceChildren(...lines);
  }

  return (newRows) => {
    rows = newRows;
    draw();
  };
}
`;
