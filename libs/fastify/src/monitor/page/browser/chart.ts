import { svg } from './dom.js';

export type Series = readonly (number | null)[];

type Point = readonly [x: number, y: number];

function shapesOf(run: readonly Point[]): SVGElement[] {
  const [first] = run;
  if (first === undefined) return [];
  return [
    svg('path', { class: 'area', d: `M${first[0]},100 L${run.join(' ')} V100 Z` }),
    svg('path', { class: 'line', d: `M${first.join()} L${run.join(' ')}` }),
  ];
}

export function peakOf(values: Series): number | null {
  const known = values.filter((value) => value !== null);
  return known.length === 0 ? null : Math.max(...known);
}

/** A line that ends at the right edge, with room for `slots` values. A null leaves a gap. */
export function chart(values: Series, slots: number, label: string, top = peakOf(values) ?? 0): SVGElement {
  const runs: Point[][] = [[]];
  values.forEach((value, index) => {
    if (value === null) runs.push([]);
    else runs.at(-1)?.push([slots - values.length + index, 100 - (100 * value) / (top || 1)]);
  });
  const frame = { viewBox: `0 0 ${slots - 1} 100`, preserveAspectRatio: 'none', role: 'img', 'aria-label': label };
  return svg('svg', frame, svg('path', { class: 'axis', d: `M0,100 H${slots - 1}` }), ...runs.flatMap(shapesOf));
}
