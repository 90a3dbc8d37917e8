import type { ClauseNode, TrimNode } from '../model/sql-node.js';
import { javaTrim } from './expression/convert.js';
import type { Frame, Scope, Step } from './frame.js';
import { omissionOf } from './omissions.js';
import { compilePiece, insertValues, pushValues } from './piece.js';

type TrimRule = Pick<TrimNode, 'prefix' | 'prefixOverrides' | 'suffix' | 'suffixOverrides'>;

const clauseRules: Record<ClauseNode['kind'], TrimRule> = {
  where: { prefix: 'WHERE', prefixOverrides: 'AND |OR |AND\n|OR\n|AND\r|OR\r|AND\t|OR\t' },
  set: { prefix: 'SET', prefixOverrides: ',', suffixOverrides: ',' },
};

/** Gives how many characters to cut from one end. An override knows no word boundary, and its spaces are not cut. */
function overrideMatcher(overrides: string | undefined, end: 'start' | 'end'): (text: string) => number {
  const written = (overrides ?? '').toUpperCase().split('|').filter(Boolean);
  const options = written.map((option) => ({
    sought: end === 'start' ? option : javaTrim(option),
    cut: javaTrim(option).length,
  }));
  const longest = Math.max(...written.map(({ length }) => length));
  if (options.length === 0) return () => 0;
  return (text) => {
    const edge = (end === 'start' ? text.slice(0, longest) : text.slice(-longest)).toUpperCase();
    for (const { sought, cut } of options)
      if (end === 'start' ? edge.startsWith(sought) : edge.endsWith(sought)) return cut;
    return 0;
  };
}

/** The offsets of omissions inside a trim count from its own start until it is done. */
function moveOmitted({ omitted = [] }: Frame, first: number, move: (offset: number) => number): void {
  for (const tag of omitted.slice(first)) tag.offset = move(tag.offset);
}

export function compileTrim(node: ClauseNode | TrimNode, scope: Scope, compileBody: (scope: Scope) => Step): Step {
  const rule = node.kind === 'trim' ? node : clauseRules[node.kind];
  const body = compileBody({ ...scope, gap: '' });
  const prefix = compilePiece(rule.prefix === undefined ? '' : `${rule.prefix} `, scope, node.location);
  const suffix = compilePiece(rule.suffix, { ...scope, gap: ' ' }, node.location);
  const startCut = overrideMatcher(rule.prefixOverrides, 'start');
  const endCut = overrideMatcher(rule.suffixOverrides, 'end');
  const noteEmpty = omissionOf(node, scope);

  return (frame) => {
    const { sql, pieces, separator } = frame;
    const firstValue = frame.values.length;
    const firstOmitted = frame.omitted?.length ?? 0;
    frame.sql = frame.separator = '';
    body(frame);
    const written = frame.sql;
    const content = javaTrim(written);
    frame.sql = sql;
    frame.pieces = pieces;
    frame.separator = separator;
    if (content === '') {
      if (frame.omitted) moveOmitted(frame, firstOmitted, () => sql.length);
      noteEmpty?.(frame);
      frame.write(scope.gap, true);
      return;
    }
    const kept = content.slice(startCut(content), content.length - endCut(content));
    frame.write(prefix.sql + kept + suffix.sql, prefix.isBlank && suffix.isBlank && javaTrim(kept) === '');
    if (frame.omitted) {
      const dropped = written.indexOf(content.charAt(0)) + startCut(content);
      const start = frame.sql.length - suffix.sql.length - kept.length;
      moveOmitted(frame, firstOmitted, (offset) => start + Math.min(Math.max(offset - dropped, 0), kept.length));
    }
    insertValues(frame, firstValue, prefix.readers);
    pushValues(frame, suffix.readers);
  };
}
