import type { Standing } from '../harness/race.js';
import type { Spread } from '../harness/rounds.js';

export function count(value: number): string {
  return Math.round(value).toLocaleString('en');
}

export function ratio(value: number): string {
  return value.toFixed(value < 9.995 ? 2 : 1);
}

export function spread({ low, median, high }: Spread, format = ratio): string {
  return `${format(median)} (${format(low)}–${format(high)})`;
}

export function duration(microseconds: number): string {
  return microseconds < 1000 ? `${microseconds.toFixed(0)} µs` : `${ratio(microseconds / 1000)} ms`;
}

export function megabytes(bytes: number): string {
  return `${ratio(bytes / 1e6)} MB`;
}

/** A Markdown table under a heading. The first row is its head. */
export function table(title: string, rows: readonly (readonly string[])[]): string {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |`;
  const rule = line(widths.map((width) => '-'.repeat(width)));
  return [`### ${title}`, '', ...rows.map(line).toSpliced(1, 0, rule), ''].join('\n');
}

/** `more` holds further columns by their headings, with a cell for each contender. */
export function standingsTable(
  title: string,
  standings: readonly Standing[],
  more: Readonly<Record<string, readonly string[]>> = {},
): string {
  return table(title, [
    ['Contender', 'CPU', 'CPU ratio', 'Wall', 'Wall ratio', ...Object.keys(more)],
    ...standings.map(({ name, cost, ratios }, at) => [
      ...[name, duration(cost.cpu), at === 0 ? '1' : spread(ratios.cpu)],
      ...[duration(cost.wall), at === 0 ? '1' : spread(ratios.wall)],
      ...Object.values(more).map((cells) => cells[at] ?? ''),
    ]),
  ]);
}
