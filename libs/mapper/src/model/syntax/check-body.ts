import type { SqlNode } from '../sql-node.js';
import { TybatisError, type Fault } from '../../base/tybatis-error.js';
import { parseExpression } from './parse-expression.js';
import { parsePlaceholder, placeholdersAround, splitMarkers, unknownText, type MarkedText } from './placeholders.js';
import { tryParse } from './try-parse.js';
import { allNodes } from './walk-nodes.js';

type Report = (message: string, linesDown: number) => void;

function problemOf(parse: (source: string) => unknown, source: string): string | undefined {
  const parsed = tryParse(parse, source);
  return parsed instanceof TybatisError ? parsed.reason : undefined;
}

function lineBreaksIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count += 1;
  return count;
}

function checkMarkers({ markers }: MarkedText, parse: (source: string) => unknown, report: Report): void {
  let linesDown = 0;
  for (const { before, content } of markers) {
    linesDown += lineBreaksIn(before);
    const problem = content.includes(unknownText) ? undefined : problemOf(parse, content);
    if (problem !== undefined) report(problem, linesDown);
    linesDown += lineBreaksIn(content);
  }
}

function checkNode(node: SqlNode, report: Report): void {
  const checkExpression = (source: string): void => {
    const problem = problemOf(parseExpression, source);
    if (problem !== undefined) report(problem, 0);
  };
  const checkAttributes = (...texts: (string | undefined)[]): void => {
    for (const text of texts) checkMarkers(splitMarkers(text ?? '', '#{'), parsePlaceholder, report);
  };
  if (node.kind === 'text' && node.text.includes('{')) {
    const substitutions = splitMarkers(node.text, '${');
    checkMarkers(substitutions, parseExpression, report);
    checkMarkers(placeholdersAround(substitutions), parsePlaceholder, report);
  } else if (node.kind === 'if') {
    checkExpression(node.test);
  } else if (node.kind === 'bind') {
    checkExpression(node.value);
  } else if (node.kind === 'trim') {
    checkAttributes(node.prefix, node.suffix);
  } else if (node.kind === 'foreach') {
    checkExpression(node.collection);
    checkAttributes(node.open, node.separator, node.close);
  }
}

/** Every fault in the expressions and placeholders of a statement whose includes are expanded. */
export function checkBody(body: readonly SqlNode[]): Fault[] {
  const faults: Fault[] = [];
  for (const node of allNodes(body)) {
    const { file, line } = node.location;
    checkNode(node, (message, linesDown) => faults.push({ message, file, line: line + linesDown }));
  }
  return faults;
}
