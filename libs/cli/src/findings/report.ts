import { shownPath, type Terminal } from '../terminal.js';
import type { Finding } from './finding.js';

/** Generated mappers repeat a trap hundreds of times, and one of each tells as much. */
const mostAlike = 3;
const mostOfRule = 25;

function findingLine(terminal: Terminal, { file, line, severity, message, rule, statement }: Finding): string {
  const owner =
    severity === 'error' && statement !== undefined ? `${statement.slice(statement.lastIndexOf('.') + 1)}: ` : '';
  return `${shownPath(terminal, file)}:${line}: ${severity}: ${owner}${message} [${rule}]`;
}

/** Warnings come first, so that the errors are what stays on the screen. Every error is shown. */
export function reportLines(terminal: Terminal, findings: readonly Finding[], showsAll: boolean): string[] {
  const shown = new Map<string, number>();
  const hidden = new Map<string, number>();
  const add = (counts: Map<string, number>, key: string): void => void counts.set(key, (counts.get(key) ?? 0) + 1);
  const warnings = findings.filter(({ severity, rule, message }) => {
    if (severity !== 'warning') return false;
    const isShown = showsAll || ((shown.get(message) ?? 0) < mostAlike && (shown.get(rule) ?? 0) < mostOfRule);
    if (isShown) for (const key of [message, rule]) add(shown, key);
    else add(hidden, rule);
    return isShown;
  });
  const lineOf = (finding: Finding): string => findingLine(terminal, finding);
  return [
    ...warnings.map(lineOf),
    ...[...hidden].map(([rule, count]) => `... and ${count} more [${rule}]; --all lists them`),
    ...findings.filter(({ severity }) => severity === 'error').map(lineOf),
  ];
}
