import type { Standing } from '../harness/race.js';
import type { Panel } from '../workloads/workload.js';
import { ratio } from './format.js';

const [columns, panelWidth, labelWidth, rowHeight, headHeight, margin] = [2, 420, 125, 20, 44, 20];
/** Longer bars are cut off here, so that the differences near 1 can be seen. */
const longestRatio = 8;
const unit = (panelWidth - labelWidth - 60) / longestRatio;

function text(x: number, y: number, content: string, attributes = ''): string {
  return `<text x="${x.toFixed(1)}" y="${y}"${attributes}>${content}</text>`;
}

function xOf(value: number): number {
  return labelWidth + Math.min(value, longestRatio) * unit;
}

function bar({ name, ratios: { cpu } }: Standing, row: number): string {
  const top = row * rowHeight + 8;
  const isOwn = name === 'tybatis';
  const weight = isOwn ? ' font-weight="bold"' : '';
  const fill = isOwn ? '#0b6bcb' : /^(mysql2|pg),/.test(name) ? '#6b7480' : '#b9c1cb';
  const [low, end, high] = [xOf(cpu.low), xOf(cpu.median), xOf(cpu.high)];
  const isCut = cpu.median > longestRatio;
  return [
    text(labelWidth - 8, top + 11, name, ` text-anchor="end"${weight}`),
    `<rect x="${labelWidth}" y="${top}" width="${(end - labelWidth).toFixed(1)}" height="14" fill="${fill}"/>`,
    isCut
      ? `<path d="M${end - 14} ${top + 15}l6 -16" stroke="#fff" stroke-width="4"/>`
      : `<path d="M${low.toFixed(1)} ${top + 7}H${high.toFixed(1)}" stroke="#1f2328" stroke-width="1.5"/>`,
    text(high + 6, top + 11, ratio(cpu.median), weight),
  ].join('');
}

/** Client CPU over the first contender's, with a panel for each workload. */
export function chart(panels: readonly Panel[]): string {
  const panelHeight = Math.max(...panels.map(({ standings }) => standings.length)) * rowHeight + headHeight;
  const width = columns * panelWidth + 2 * margin;
  const height = Math.ceil(panels.length / columns) * panelHeight + 64;
  const title = 'Client CPU for each call, as a multiple of the cheapest code by hand';
  const drawn = panels.map(({ title: heading, standings }, at) => {
    const [x, y] = [margin + (at % columns) * panelWidth, 84 + Math.floor(at / columns) * panelHeight];
    const name = text(labelWidth, 0, heading, ' font-size="14" font-weight="bold"');
    return [`<g transform="translate(${x} ${y})">${name}`, ...standings.map(bar), '</g>'].join('\n');
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" role="img"`,
    ` font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#1f2328"><title>${title}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    text(margin, 28, title, ' font-size="17" font-weight="bold"'),
    text(margin, 48, 'Shorter is better. A bar is the median of the rounds, and its line spans their middle half.'),
    ...drawn,
    '</svg>\n',
  ].join('\n');
}
