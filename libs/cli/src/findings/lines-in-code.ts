import { readFileSync } from 'node:fs';
import type { TriedStatement } from '../trials/try-statements.js';
import { modulePattern } from '../project/import-module.js';
import type { Finding } from './finding.js';

const farthestStart = 6;

function sourceLines(file: string): string[] {
  try {
    return readFileSync(file, 'utf8').split('\n');
  } catch {
    return [];
  }
}

/** A mapper in code knows the line of its call, and the SQL often starts a line or two below that. */
export function atLinesOfSql({ statement, trials }: TriedStatement, findings: readonly Finding[]): readonly Finding[] {
  const { file } = statement.location;
  const first = trials[0]?.variant.lines.find(({ location, isAffix }) => location.file === file && !isAffix);
  const opening = /^[\w\s,.*(]+/.exec(first?.text ?? '')?.[0].trim();
  if (findings.length === 0 || !modulePattern.test(file) || !first || !opening) return findings;
  const nearby = sourceLines(file).slice(first.location.line - 1, first.location.line + farthestStart);
  const shift = Math.max(
    0,
    nearby.findIndex((text) => text.includes(opening)),
  );
  return findings.map((finding) => (finding.file === file ? { ...finding, line: finding.line + shift } : finding));
}
